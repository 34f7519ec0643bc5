"""The sheets of a bill's workbook that its lines draw on. Each input stands in one cell."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from billing.documents.sheets import series_name
from billing.engine import Case, Line, Statement
from billing.engine.figures import Figure, Quote, Term
from common.exports import HEADING, MONEY_FORMAT, Formula, Styled, Workbook
from common.money import plain

INPUT = {"font_color": "#0B3FBF"}
MONEY = {"num_format": MONEY_FORMAT}


def reference(page: Any, cell: str) -> str:
    return f"'{page.name}'!{cell}"


class _Page:
    """A sheet that grows by a row for each new key."""

    def __init__(self, book: Workbook, name: str, columns: dict[str, int]) -> None:
        self._book = book
        self._page = book.add_sheet(name, list(columns.values()))
        self._page.freeze_panes(1, 0)
        book.write_row(self._page, 0, [Styled(heading, HEADING) for heading in columns])
        self._rows: dict[object, int] = {}

    @property
    def next_row(self) -> int:
        return len(self._rows) + 2

    def address(self, key: object, column: str, cells: Sequence[object]) -> str:
        if key not in self._rows:
            self._book.write_row(self._page, self.next_row - 1, cells)
            self._rows[key] = self.next_row
        return reference(self._page, f"{column}{self._rows[key]}")


class Inputs:
    def __init__(self, book: Workbook, case: Case, statement: Statement) -> None:
        self._case = case
        self._series = {component.name: component.series for component in case.components}
        columns = {"Series": 48, "When": 30, "Published": 12, "Used": 12, "Status": 12, "Source": 70}
        self._figures = _Page(book, "Figures", columns)
        if any(figure.mean for line in statement.lines for figure in line.figures):
            self._means = _Page(book, "Means", {"Component": 30, "Mean": 34, "Value": 14, "Of": 60})
        if any(series.parts for series in case.series.values()):
            self._parts = _Page(book, "Parts", {"Series": 60, "Part": 60, "Weight": 12})
        if any(line.rule and line.rule.formula == "share" for line in statement.lines):
            columns = {
                "Period": 40 if case.classes else 24,
                "Time status": 12,
                "Due in": 18,
                "R (₹)": 20,
                "RA bills": 30,
            }
            self._values = _Page(book, "Value of work", columns)

    def value_of_work(self, line: Line) -> str:
        due_in = line.caught_up.label if line.caught_up else ""
        cells = [
            line.label,
            line.standing.label,
            due_in,
            Styled(line.basis, MONEY | INPUT),
            ", ".join(line.ra_bills),
        ]
        return self._values.address(
            (line.label, line.base_month, line.standing, due_in, line.basis, *line.ra_bills), "D", cells
        )

    def figure(self, component: str, figure: Figure) -> str:
        if not figure.quotes:
            cells: list[object] = [component, figure.label, None, Styled(figure.value, INPUT)]
            return self._figures.address(component, "D", cells)
        return self._of_series(component, self._series[component], figure)

    def _of_series(self, component: str, series: str, figure: Figure) -> str:
        if not figure.mean:
            return self._quote(figure.quotes[0])
        if figure.terms:
            mean = self._of_terms(component, series, figure.terms)
        else:
            quotes = (self._quote(one) + ("" if one.monthly else f"*{one.weight}") for one in figure.quotes)
            mean = f"({'+'.join(quotes)})/{figure.count}"
        # The inner rounding removes binary noise, so that an exact half goes up.
        formula = f"={mean}" if figure.places is None else f"=ROUND(ROUND({mean},9),{figure.places})"
        cells = [component, figure.label, Formula(formula, figure.value), series_name(self._case, series)]
        return self._means.address((component, figure.label, formula), "C", cells)

    def _of_terms(self, component: str, series: str, terms: list[Term]) -> str:
        values = [self._of_series(component, term.series or series, term.figure) for term in terms]
        weights = [self._weight(series, term.series, term.weight) for term in terms if term.series]
        if not weights:  # Months, which count alike.
            return f"({'+'.join(values)})/{len(values)}"
        products = (f"{value}*{weight}" for value, weight in zip(values, weights, strict=True))
        return f"({'+'.join(products)})/({'+'.join(weights)})"

    def _weight(self, series: str, part: str, weight: Decimal) -> str:
        cells = [series_name(self._case, series), series_name(self._case, part), Styled(weight, INPUT)]
        return self._parts.address((series, part), "C", cells)

    def _quote(self, quote: Quote) -> str:
        used = f"C{self._figures.next_row}"
        for factor in quote.factors:
            used = f"ROUND(ROUND({used}*{plain(factor)},9),2)"
        cells = [
            series_name(self._case, quote.series),
            quote.label,
            Styled(quote.published, INPUT),
            Formula(f"={used}", quote.value),
            "provisional" if quote.provisional else "",
            quote.source.name if quote.source else "",
        ]
        return self._figures.address((quote.series, quote.at, quote.until, *quote.factors), "D", cells)

"""A statement arranged by component, as the PDF and the workbook both show it."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from billing.documents.symbols import Symbols, symbols_of
from billing.engine import Case, Line, Statement
from billing.engine.case import Component
from billing.engine.figures import Figure
from billing.engine.formulae import Rule
from billing.engine.statement import held_in
from common.money import ZERO, plain
from contracts.clauses.phrases import pick_in_words
from contracts.clauses.vocabulary import Kind

PLAIN_WORDS = Symbols()


@dataclass(frozen=True)
class Sheet:
    name: str
    kind: Kind | None  # None for the clause's ceiling, or the rounding of its multiplier.
    component: Component | None  # None too for a kind that the order's form has and the contract lacks.
    series_name: str
    lines: list[Line]
    symbols: Symbols = PLAIN_WORDS

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def held(self) -> Decimal:
        return held_in(self.lines)

    @property
    def rule(self) -> Rule | None:
        return next((line.rule for line in self.lines), None)

    @property
    def formula(self) -> str:
        return self.symbols.formula(self.rule) if self.rule else ""

    @property
    def headings(self) -> dict[str, str]:
        """Of the columns that the order gives a letter or a name."""
        words = {"amount": "Amount", "current": "Current", "base": "Base"}
        named = {key: getattr(self.symbols, key) for key in words}
        return {
            key: f"{words[key]}, {name}" if "_" in name or name.isupper() else name.capitalize()
            for key, name in named.items()
        }

    @property
    def base(self) -> Figure | None:
        return next((line.base for line in self.lines if line.base and not line.base_month), None)

    @property
    def current_rule(self) -> str:
        """Which day's or period's figure each line takes."""
        return pick_in_words(self.kind.current) if self.kind else ""

    @property
    def measure(self) -> str:
        if not (self.kind and self.kind.by_quantity):
            return "Value of work, R (₹)"
        return {"tonne": "Quantity (tonnes)", "metre": "Length (metres)"}.get(
            self.kind.quantity_unit or "", "Quantity"
        )


def sheets_of(case: Case, statement: Statement) -> list[Sheet]:
    clause = case.rules
    priced = [line for line in statement.lines if line.is_work]
    sheets = [
        Sheet(
            name=component.name,
            kind=clause.kind(component.kind),
            component=component,
            series_name=series_name(case, component.series),
            lines=[line for line in priced if line.component == component.name],
            symbols=symbols_of(clause.key, component.kind),
        )
        for component in case.components
    ]
    if clause.work_plan_forms:  # Circular 40, para 16(e): all six sheets, in its order.
        sheets = [
            sheet
            for kind in clause.kinds
            for sheet in [s for s in sheets if s.kind == kind] or [Sheet(kind.name, kind, None, "", [])]
        ]
    others = [line for line in statement.lines if not line.is_work]
    return sheets + [
        Sheet(name, None, None, "", list(lines))
        for name, lines in groupby(others, lambda line: line.component)
    ]


class ClassTotal(NamedTuple):
    name: str
    shares: str
    value: Decimal
    amount: Decimal


def class_totals(case: Case, statement: Statement) -> list[ClassTotal]:
    return [
        ClassTotal(
            name,
            "; ".join(f"{component} {plain(share)}%" for component, share in shares.items()),
            sum((row.value for row in statement.values if row.work_class == name), ZERO),
            sum((line.amount for line in statement.lines if line.work_class == name), ZERO),
        )
        for name, shares in case.classes.items()
    ]


def series_name(case: Case, key: str) -> str:
    series = case.series[key]
    return (series.name or key) + (f" ({series.unit})" if series.unit not in ("", "index") else "")

"""Pricing one component's claimed periods: rightly, and then with each mistake and each pair of them."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from django.utils.translation import gettext as _

from billing.engine import Case, Line, Statement
from billing.engine.statement import Missing, Outcome
from common.money import ZERO, grouped
from common.periods import Span
from oversight.scrutiny.mistakes import Mistake, mistakes_in_r, mistakes_in_rules
from oversight.scrutiny.report import Claimed, Family
from oversight.scrutiny.wrong_figures import Records, other_periods, wrong_figures
from oversight.scrutiny.wrong_work import wrong_work
from oversight.variants import middle, priced_to

MAX_WORKINGS = 8  # Shown for one amount.
Amounts = list[Decimal]


class Trial(NamedTuple):
    mistakes: tuple[Mistake, ...]
    amounts: Amounts  # One for each claimed row.

    @property
    def identity(self) -> frozenset[str]:
        return frozenset(mistake.identity for mistake in self.mistakes)


class Search:
    """`case` is narrowed to the component, and `statement` is ours for it, up to the last row."""

    def __init__(self, case: Case, rows: list[Claimed], statement: Statement) -> None:
        self.case, self.rows = case, rows
        self._last = max(row.period.last for row in rows)
        self._places = {row.period: n for n, row in enumerate(rows)}
        self._owners: dict[Span, int | None] = {}
        self.lines = self._by_row(statement)
        self.ours = [sum((line.amount for line in lines), ZERO) for lines in self.lines]
        self.tolerances = [self._tolerance(n) for n in range(len(rows))]
        self.differing = [n for n, ours in enumerate(self.ours) if not self.matches(n, ours)]
        self.trials: list[Trial] = []
        self.tried: set[Family] = set()
        self.unpriced: set[Family] = set()  # A figure that the mistake would have used is not entered.
        self.absent: set[Missing] = set()  # Those figures, of the case's own series.
        self._held = Mistake(Family.HELD, _("A rise was included that is held until its period is cleared."))
        self._falls: dict[Mistake, Callable[[Amounts], Decimal]] = {
            Mistake(Family.FALL, _("A fall was not recovered.")): _rises_only,
            Mistake(Family.FALL, _("A net fall was not recovered.")): lambda amounts: max(
                sum(amounts, ZERO), ZERO
            ),
            Mistake(Family.FALL, _("A fall was entered as a rise.")): lambda amounts: abs(sum(amounts, ZERO)),
        }
        self._repriced: dict[tuple[Mistake, ...], list[list[Line]]] = {}

    def matches(self, row: int, amount: Decimal) -> bool:
        return abs(self.rows[row].amount - amount) <= self.tolerances[row]

    def row_of(self, period: Span) -> int | None:
        """The row for that very period, or else the one that holds most of it."""
        if period not in self._owners:
            holding = (n for n, row in enumerate(self.rows) if row.period.holds(middle(period)))
            self._owners[period] = self._places.get(period, next(holding, None))
        return self._owners[period]

    def run(self, records: Records) -> None:
        ours = [line for lines in self.lines for line in lines]
        mistakes = [
            *mistakes_in_r(self.case, records.tender_percent),
            *mistakes_in_rules(self.case),
            *wrong_work(self.case),
            *wrong_figures(self.case, ours, records),
            *other_periods(self.case, self._last, self.absent),
        ]
        self.tried = {Family.FALL, *(mistake.family for mistake in mistakes)}
        self._record((), self.lines)
        changed = {mistake: mistake.change(self.case) for mistake in mistakes}
        usable = [mistake for mistake in mistakes if self._try((mistake,), changed[mistake])]
        self.unpriced = {m.family for m in mistakes if m not in usable and m.family != Family.SERIES}
        if any(all(self.matches(n, trial.amounts[n]) for n in self.differing) for trial in self.trials):
            return
        for first, second in combinations([mistake for mistake in usable if mistake.paired], 2):
            if first.family != second.family and {first.family, second.family} != {
                Family.REVISED,
                Family.SERIES,
            }:
                self._try((first, second), second.change(changed[first]))

    def working(self, row: int, mistakes: tuple[Mistake, ...] = ()) -> list[str]:
        if mistakes and mistakes not in self._repriced:
            case = self.case
            for mistake in mistakes:
                case = mistake.change(case)
            self._repriced[mistakes] = self._by_row(priced_to(case, self._last))
        lines = self._repriced[mistakes][row] if mistakes else self.lines[row]
        more = len(lines) - MAX_WORKINGS
        return [*map(_in_words, lines[:MAX_WORKINGS]), *[_("and %s more lines") % more] * (more > 0)]

    def _tolerance(self, row: int) -> Decimal:
        """A whole number may have been rounded line by line, or have had its paise dropped."""
        lines, amount = len(self.lines[row]), self.rows[row].amount
        if amount == int(amount) or self.case.places("line_places") != 2:
            return max(Decimal("0.99"), Decimal("0.5") * lines)
        return max(Decimal("0.05"), Decimal("0.01") * lines)

    def _by_row(self, statement: Statement) -> list[list[Line]]:
        found: list[list[Line]] = [[] for _row in self.rows]
        for line in statement.lines:
            if line.component == self.rows[0].component and (row := self.row_of(line.span)) is not None:
                found[row].append(line)
        return found

    def _try(self, mistakes: tuple[Mistake, ...], case: Case) -> bool:
        statement = priced_to(case, self._last)
        if statement.status == "ok":
            self._record(mistakes, self._by_row(statement))
        if len(mistakes) == 1 and mistakes[0].family != Family.SERIES:
            self.absent.update(statement.missing)
        return statement.status != "missing_figures"

    def _record(self, mistakes: tuple[Mistake, ...], lines: list[list[Line]]) -> None:
        for held, parts in self._with_and_without_held(lines):
            if made := mistakes + held:
                self.trials.append(Trial(made, [sum(amounts, ZERO) for amounts in parts]))
            if len(mistakes) < 2 and any(amount < 0 for amounts in parts for amount in amounts):
                self.trials += [
                    Trial((*made, fall), list(map(add, parts))) for fall, add in self._falls.items()
                ]

    def _with_and_without_held(
        self, lines: list[list[Line]]
    ) -> Iterator[tuple[tuple[Mistake, ...], list[Amounts]]]:
        """A claim usually includes what is held, so that does not count as one of the two mistakes."""
        yield (), [[line.amount for line in row] for row in lines]
        if any(line.outcome == Outcome.HELD for row in lines for line in row):
            self.tried.add(Family.HELD)
            whole = [[one.once_cleared for one in row] for row in lines]
            yield (self._held,), whole


def _rises_only(amounts: Amounts) -> Decimal:
    return sum((amount for amount in amounts if amount > 0), ZERO)


def _in_words(line: Line) -> str:
    if not (line.base and line.current):
        return f"{grouped(line.basis)}: {line.reason}"
    figures = _("base: %(base)s; current: %(now)s") % {"base": line.base.label, "now": line.current.label}
    of_class = _("Class %s: ") % line.work_class if line.work_class else ""
    return f"{of_class}{line.working} = {grouped(line.computed, 2)} ({figures}). {line.reason}".rstrip()

"""Which period a day falls in, and whether work done on it is within time, in EOT or delayed."""

from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum

from common.money import ZERO
from common.periods import DAY, Span, add_months, fortnight_of, month_end, month_of, quarter_of
from contracts.clauses.terms import Terms
from contracts.clauses.vocabulary import QUARTERS_AFTER, Clause, Grid, Pick

MOST_DAYS_MOVED = 36_500  # So that a wild amount still gives a date.


class TimeStatus(StrEnum):
    IN_TIME = "in_time"
    EXTENDED = "extended"
    LATE = "late"

    @property
    def label(self) -> str:
        return _LABELS[self]

    @property
    def rank(self) -> int:
        return _RANKS[self]


_LABELS = {TimeStatus.IN_TIME: "within time", TimeStatus.EXTENDED: "in EOT", TimeStatus.LATE: "delayed"}
_RANKS = {standing: rank for rank, standing in enumerate(TimeStatus)}


class Timeline:
    def __init__(
        self,
        clause: Clause,
        terms: Terms,
        quarter_starts: int = 1,
        clear_months: bool = True,
        extra_work: Decimal = ZERO,
    ) -> None:
        self.terms, self.extra_work = terms, extra_work
        self._clear_months = clear_months
        self._quarter_starts = quarter_starts
        self._eots = sorted(terms.extensions, key=lambda eot: eot.until)
        self._all_late = terms.penalty_levied and clause.late.penalty_makes_late
        self._periods: dict[tuple[Grid, date], Span] = {}

    @property
    def base_month(self) -> date:
        return self.terms.base_month or add_months(self._date("bids_due").replace(day=1), -1)

    @property
    def completion_with_extra_work(self) -> date:
        """CPWD 10CA: moved by the original period × extra work / the contract's value, in whole days."""
        terms = self.terms
        days = ((terms.completion - terms.start).days + 1) * max(self.extra_work, ZERO) // terms.value
        return terms.completion + timedelta(days=min(int(days), MOST_DAYS_MOVED))

    def standing(self, day: date) -> TimeStatus:
        if day <= self.terms.completion:
            return TimeStatus.IN_TIME
        eot = next((eot for eot in self._eots if day <= eot.until), None)
        justified = eot and not eot.contractor_at_fault and not self._all_late
        return TimeStatus.EXTENDED if justified else TimeStatus.LATE

    def last_day_allowed(self, day: date) -> date:
        """The end of the latest justified EOT before the day, or else the original completion."""
        ends = [s.until for s in self._eots if s.until < day and not s.contractor_at_fault]
        return self.terms.completion if self._all_late else max(ends, default=self.terms.completion)

    def period(self, grid: Grid, day: date) -> Span:
        """On the grid "ra_bill", which has no calendar, this is the day's month."""
        if (grid, day) not in self._periods:
            self._periods[grid, day] = self._period(grid, day)
        return self._periods[grid, day]

    def _period(self, grid: Grid, day: date) -> Span:
        if grid == "fortnight":
            return fortnight_of(day)
        if grid == "quarter":
            return quarter_of(day, self._quarter_starts)
        if grid not in QUARTERS_AFTER:
            return month_of(day)
        if grid != "contract_quarter":
            return self._quarter(grid, day)
        completed = self.terms.completed
        quarter = self._quarter(grid, min(day, completed or day))
        if completed and completed < quarter.last:  # GCC 54.1 (E)(ii): a short last period.
            return Span(quarter.first, max(completed, quarter.first))
        return quarter

    def _quarter(self, grid: Grid, day: date) -> Span:
        """Any work before the first quarter goes into it."""
        opening = add_months(self._date(QUARTERS_AFTER[grid]).replace(day=1), 1)
        return quarter_of(max(day, opening), opening.month)

    def span_of(self, pick: Pick, grid: Grid, period: Span, measured: date, done: date) -> Span:
        """The days whose figures a pick takes: one day, unless it is a mean."""
        if pick.day is None:
            return period
        day = self._moved(pick, self._anchor(pick.day, grid, period, measured, done))
        match pick.over:
            case "fortnight" | "month" | "quarter":
                return self.period(pick.over, day)
            case "calendar_quarter":
                return quarter_of(day)
            case "months_before":
                month = day.replace(day=1)
                return Span(add_months(month, -(pick.months or 1)), month - DAY)
        return Span(day, day)

    def _moved(self, pick: Pick, day: date) -> date:
        day -= timedelta(days=pick.days_before)
        if pick.lag_months:
            day = add_months(day, -pick.lag_months - (pick.clear_months and self._clear_months))
        if pick.month_day == "last_ended":
            return (day + DAY).replace(day=1) - DAY
        return (
            day if not pick.month_day else day.replace(day=1) if pick.month_day == "first" else month_end(day)
        )

    def base_span(self, pick: Pick, grid: Grid) -> Span:
        start = self.terms.start
        return self.span_of(pick, grid, Span(start, start), start, start)

    def _anchor(self, name: str, grid: Grid, period: Span, measured: date, done: date) -> date:
        match name:
            case "measurement":
                return measured
            case "period_start":
                return period.first
            case "period_end":
                return period.last
            case "fifteenth":
                return period.first.replace(day=15)
            case "last_day_allowed":
                return self.last_day_allowed(done)
            case "completion_period_start" if grid == "contract_quarter":
                return self._quarter(grid, self.terms.completion).first
            case "completion_period_start":
                return self.period(grid, self.terms.completion).first
            case "offer":
                return self.terms.negotiated or self._date("bids_opened")
            case "completion_with_extra_work":
                return self.completion_with_extra_work
        return self._date(name)

    def _date(self, name: str) -> date:
        if name == "base_month":
            return self.base_month
        day: date | None = getattr(self.terms, name)
        if day is None:
            raise ValueError(f"contract.{name}: is required under this clause")
        return day

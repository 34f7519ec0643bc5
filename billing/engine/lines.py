"""One component's lines: one for each period, standing and current figure, and each period caught up."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from billing.engine.case import Case, Component
from billing.engine.clearance import hold_rises
from billing.engine.figures import Figure
from billing.engine.formulae import Rule
from billing.engine.rates import Rates
from billing.engine.statement import Line, Outcome
from billing.engine.work import Part, WorkDone
from common.money import ZERO, round_half_up
from common.periods import Span, add_months, show_day
from contracts.clauses.catching_up import Progress
from contracts.clauses.timeline import Standing, Timeline
from contracts.clauses.vocabulary import LateRule, Pick

Current = tuple[Figure, Figure | None]  # The one taken, and the one passed over.


@dataclass
class Group:
    """The work that goes into one line."""

    period: Span
    standing: Standing
    exclusion: str
    current: Current | None
    basis: Decimal = ZERO
    bills: dict[str, None] = field(default_factory=dict)
    caught_up: Span | None = None
    due: date = date.min  # The first cut-off that takes it all in.


class ComponentPricer:
    def __init__(self, case: Case, component: Component, timeline: Timeline, rates: Rates) -> None:
        self._case, self._component, self._timeline, self._rates = case, component, timeline, rates
        self._clause = case.rules
        self._kind = self._clause.kind(component.kind)
        self._grid = self._clause.grid_of(self._kind)
        self._late = self._late_rule()
        self._line_places = case.places("line_places") or 0
        self._current_places = case.places("current_places")
        self._rules: dict[Decimal | None, Rule] = {}
        limits = [self._kind.current, self._kind.extended_at_most, self._clause.late.at_most]
        self._days = {pick.day for pick in limits if pick}
        self.waiting: set[Span] = set()  # The periods that lack a figure.

    def base(self) -> Figure | None:
        pick = self._kind.base
        if pick.take == "estimate_rate":
            return Figure(value=self._component.initial_rate or ZERO, label="rate in the estimate")
        return self._figure(
            pick, self._timeline.base_span(pick, self._grid), self._case.places("base_places")
        )

    def groups(self, work: WorkDone, progress: dict[Span, Progress]) -> list[Group]:
        """The work with its figures. A missing one is recorded in `rates`, and its period in `waiting`."""
        if self._kind.by_quantity:
            groups = self._groups(work.place(self._grid, work.quantities[self._component.name]), work)
        else:
            groups = self._groups(work.placed_values(self._grid, "measurement" in self._days), work, progress)
        adjusted = [group.period for group in groups if not group.exclusion]
        if adjusted and not self.base():
            self.waiting.update(adjusted)
        return sorted(groups, key=lambda group: (group.period, group.standing.rank))

    def lines(self, groups: list[Group]) -> list[Line]:
        """No group may be of a period that is waiting."""
        base = self.base() if any(not group.exclusion for group in groups) else None
        lines = [self._line(group, base) for group in groups]
        return list(hold_rises(self._component, lines)) if self._kind.held else lines

    def _late_rule(self) -> LateRule:
        late = self._clause.late
        if late.void_if_terminated and self._case.contract.terminated:
            return "none"
        return (self._case.settings.late_work if late.may_be_set else None) or self._kind.late or late.rule

    def _groups(
        self,
        placed: list[tuple[Span, Standing, Part]],
        work: WorkDone,
        progress: dict[Span, Progress] | None = None,
    ) -> list[Group]:
        # Sum first, so that work which cancels out asks for no figure.
        alike: dict[tuple[Span, Standing, str, str, date, date], list[Part]] = defaultdict(list)
        days = self._days
        for period, standing, part in placed:
            bill = part.bill if self._grid == "ra_bill" else ""
            measured = part.measured if "measurement" in days else period.first
            allowed = (
                self._timeline.last_day_allowed(part.done) if "last_day_allowed" in days else period.first
            )
            alike[
                period, standing, self._exclusion(period, standing, part, work), bill, measured, allowed
            ].append(part)

        groups: dict[tuple[object, ...], Group] = {}
        for (period, standing, exclusion, bill, measured, _), parts in sorted(
            alike.items(), key=lambda item: item[0]
        ):
            size = sum((part.size for part in parts), ZERO)
            caught = (
                progress.get(period) if progress and standing == Standing.IN_TIME and not exclusion else None
            )
            for due_in, basis in self._shared_out(size, caught):
                current = (
                    None if exclusion else self._current(due_in or period, standing, measured, parts[0].done)
                )
                if not (exclusion or current):
                    self.waiting.add(period)
                key = (period, standing, exclusion, bill, due_in, current and current[0].exact)
                group = groups.setdefault(key, Group(period, standing, exclusion, current, caught_up=due_in))
                group.basis += basis
                group.due = max(group.due, period.last, *[part.day for part in parts if part.day])
                group.bills |= dict.fromkeys(part.bill for part in parts)
        return [group for group in groups.values() if group.basis]

    @staticmethod
    def _shared_out(size: Decimal, progress: Progress | None) -> Iterator[tuple[Span | None, Decimal]]:
        shares: dict[Span | None, Decimal] = {None: progress.own if progress else size}
        shares.update(progress.caught_up.items() if progress else ())
        return ((due_in, basis) for due_in, basis in shares.items() if basis)

    def _exclusion(self, period: Span, standing: Standing, part: Part, work: WorkDone) -> str:
        """Why this work is not adjusted, if it is not."""
        terms = self._case.contract
        if self._component.issued_by_department or part.issued_by_department:
            return "Material that the department issues is not adjusted."
        if standing == Standing.LATE and self._late == "none":
            if self._clause.late.void_if_terminated and terms.terminated:
                return "Late work is not adjusted, since the contract was terminated unfinished."
            if self._clause.late.penalty_makes_late and terms.penalty_levied:
                return "A penalty was levied, so work after the original completion date is not adjusted."
            return "Late work is not adjusted."
        if not self._kind.by_quantity and not self._component.share_on(period.first, self._kind):
            return "The component has no share in this period."
        if threshold := self._kind.threshold:
            opens = add_months(terms.start, threshold.months)
            if not threshold.unless_contract_is_longer:
                return f"Work done before {show_day(opens)} is not adjusted." if part.done < opens else ""
            if terms.completion < opens:
                if (opens - terms.completion).days == 1:
                    work.occasions.add("threshold")
                if standing != Standing.EXTENDED or part.done < opens:
                    return (
                        f"The original period is not over {threshold.months} months, so only extended work "
                        f"from {show_day(opens)} is adjusted."
                    )
        return ""

    def _current(self, period: Span, standing: Standing, measured: date, done: date) -> Current | None:
        picks = [self._kind.current]
        if standing == Standing.EXTENDED and self._kind.extended_at_most:
            picks.append(self._kind.extended_at_most)
        if standing == Standing.LATE and self._late == "lower" and self._clause.late.at_most:
            picks.append(self._clause.late.at_most)
        found = [
            self._figure(
                pick, self._timeline.span_of(pick, self._grid, period, measured, done), self._current_places
            )
            for pick in picks
        ]
        figures = [figure for figure in found if figure]
        if len(figures) < len(found):
            return None
        if len(figures) == 1 or figures[0] is figures[1]:
            return figures[0], None
        lower, higher = sorted(figures, key=lambda figure: figure.exact)
        return lower, higher

    def _figure(self, pick: Pick, span: Span, places: int | None) -> Figure | None:
        series = self._component.series
        return (
            self._rates.mean(series, span, places)
            if pick.take == "mean"
            else self._rates.on(series, span.first)
        )

    def _rule(self, period: Span) -> Rule:
        kind, component = self._kind, self._component
        share = None if kind.by_quantity else component.share_on(period.first, kind)
        if share not in self._rules:
            self._rules[share] = Rule(
                formula=kind.formula,
                coefficient=kind.coefficient,
                places=self._line_places,
                band=kind.band,
                band_pays_whole=kind.band_pays == "whole",
                cap=kind.cap,
                share=share,
                **{
                    key: getattr(component, key) for key in kind.needs if key not in ("share", "initial_rate")
                },
            )
        return self._rules[share]

    def _line(self, group: Group, base: Figure | None) -> Line:
        clause, rule = self._clause, self._rule(group.period)
        rounded = not self._kind.by_quantity and clause.r.places is not None
        basis = round_half_up(group.basis, clause.r.places or 0) if rounded else group.basis
        late = group.standing == Standing.LATE
        cited = [
            self._kind.paragraph,
            late and clause.late.paragraph,
            group.caught_up and clause.catching_up_paragraph,
        ]
        nothing = round_half_up(0, rule.places)
        current, passed_over = group.current or (None, None)
        computed = rule.amount(basis, base, current) if base and current else nothing
        outcome, reason = Outcome.PRICED, ""
        if group.exclusion:
            outcome, reason = Outcome.NOT_ADJUSTED, group.exclusion
        elif late and self._late == "recover_only" and computed > 0:
            outcome, reason = (
                Outcome.RISE_NOT_PAID,
                "On late work a fall is recovered, and a rise is not paid.",
            )
        elif group.caught_up:
            reason = f"Makes good the shortfall of {group.caught_up.label}, so it takes that period's figure."
        elif passed_over:
            reason = f"The lower figure is taken; the other is {passed_over.shown} ({passed_over.label})."
        return Line(
            component=self._component.name,
            kind=self._kind.key,
            period=group.period.first,
            period_end=group.period.last,
            standing=group.standing,
            outcome=outcome,
            reason=reason,
            paragraph="; ".join(paragraph for paragraph in cited if paragraph),
            basis=basis,
            ra_bills=list(group.bills),
            caught_up=group.caught_up,
            rule=rule,
            base=base if current else None,
            current=current,
            passed_over=passed_over,
            recover_only=late and self._late == "recover_only",
            computed=computed,
            amount=computed if outcome == Outcome.PRICED else nothing,
        )

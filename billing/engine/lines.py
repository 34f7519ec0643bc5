"""One component's lines: one for each period, standing and current figure, and each period caught up."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.engine.case import Case, Component
from billing.engine.clearance import hold_rises
from billing.engine.figures import Figure
from billing.engine.formulae import Rule
from billing.engine.rates import Rates
from billing.engine.statement import Line, Outcome
from billing.engine.work import Part, WorkDone
from common.money import ZERO, round_half_up
from common.periods import Span, add_months, month_of, show_day, show_month
from contracts.clauses.catching_up import Progress
from contracts.clauses.timeline import Timeline, TimeStatus
from contracts.clauses.vocabulary import LateRule, Pick
from contracts.record.priced import USUAL, Sort

Current = tuple[Figure, Figure | None]  # The one taken, and the one passed over.


@dataclass
class Group:
    """The work that goes into one line."""

    period: Span
    standing: TimeStatus
    exclusion: str
    current: Current | None
    sort: Sort = USUAL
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
        self._bases: dict[date | None, Figure | None] = {}
        self._ranks = {name: rank for rank, name in enumerate([None, *case.classes])}
        limits = [self._kind.current, self._kind.extended_at_most, self._clause.late.at_most]
        self._days = {pick.day for pick in limits if pick}
        self.waiting: set[Span] = set()  # The periods that lack a figure.

    def base(self, month: date | None = None) -> Figure | None:
        """The contract's, or that of an extra item's own base month."""
        if month not in self._bases:
            self._bases[month] = self._own_base(month) if month else self._contracts_base()
        return self._bases[month]

    def _own_base(self, month: date) -> Figure | None:
        return self._rates.mean(self._component.series, month_of(month), self._case.places("base_places"))

    def _contracts_base(self) -> Figure | None:
        found = [
            Figure(value=self._component.initial_rate or ZERO, label="rate in the estimate")
            if pick.take == "estimate_rate"
            else self._figure(
                pick, self._timeline.base_span(pick, self._grid), self._case.places("base_places")
            )
            for pick in self._kind.bases
        ]
        figures = sorted(filter(None, found), key=lambda figure: -figure.exact)
        if len(figures) < len(found):
            return None
        if len(figures) == 1:
            return figures[0]
        higher, lower = figures
        return higher.model_copy(update={"label": f"{higher.label}; not under {lower.shown}, {lower.label}"})

    def groups(self, work: WorkDone, progress: dict[Span, Progress]) -> list[Group]:
        """The work with its figures. A missing one is recorded in `rates`, and its period in `waiting`."""
        if self._kind.by_quantity:
            groups = self._groups(work.place(self._grid, work.quantities[self._component.name]), work)
        else:
            placed = work.placed_values(self._grid, "measurement" in self._days)
            if classes := self._case.classes:
                name = self._component.name
                placed = [one for one in placed if classes.get(one[2].sort.work_class or "", {}).get(name)]
            groups = self._groups(placed, work, progress)
        self.waiting.update(
            group.period for group in groups if not (group.exclusion or self.base(group.sort.base_month))
        )
        return sorted(groups, key=lambda g: (g.period, self._ranks[g.sort.work_class], g.standing.rank))

    def lines(self, groups: list[Group]) -> list[Line]:
        """No group may be of a period that is waiting."""
        lines = [self._line(group) for group in groups]
        return list(hold_rises(self._component, lines)) if self._kind.held else lines

    def _late_rule(self) -> LateRule:
        late = self._clause.late
        if late.void_if_terminated and self._case.contract.terminated:
            return "none"
        return (self._case.settings.late_work if late.may_be_set else None) or self._kind.late or late.rule

    def _groups(
        self,
        placed: list[tuple[Span, TimeStatus, Part]],
        work: WorkDone,
        progress: dict[Span, Progress] | None = None,
    ) -> list[Group]:
        # Sum first, so that work which cancels out asks for no figure.
        alike: dict[tuple[Span, TimeStatus, str, str, date, date, tuple[str, date]], list[Part]] = (
            defaultdict(list)
        )
        days = self._days
        for period, standing, part in placed:
            bill = part.bill if self._grid == "ra_bill" else ""
            measured = part.measured if "measurement" in days else period.first
            allowed = (
                self._timeline.last_day_allowed(part.done) if "last_day_allowed" in days else period.first
            )
            exclusion = self._exclusion(period, standing, part, work)
            alike[period, standing, exclusion, bill, measured, allowed, part.sort.order].append(part)

        groups: dict[tuple[object, ...], Group] = {}
        apart: object = None
        for (period, standing, exclusion, bill, measured, allowed, _), parts in sorted(
            alike.items(), key=lambda item: item[0]
        ):
            size, sort = sum((part.size for part in parts), ZERO), parts[0].sort
            caught = (
                progress.get(period)
                if progress and standing == TimeStatus.IN_TIME and not exclusion
                else None
            )
            for due_in, basis in self._shared_out(size, caught):
                current = (
                    None if exclusion else self._current(due_in or period, standing, measured, parts[0].done)
                )
                if not (exclusion or current):
                    self.waiting.add(period)
                figures = current and (self._other_base(sort.base_month), current[0].exact)
                if self._clause.multiplier_places is not None:  # Every component's lines must match.
                    apart = (sort, standing == TimeStatus.LATE and allowed)
                key = (period, standing, exclusion, bill, due_in, sort.work_class, figures, apart)
                group = groups.setdefault(
                    key, Group(period, standing, exclusion, current, sort, caught_up=due_in)
                )
                group.basis += basis
                group.due = max(group.due, period.last, *[part.day for part in parts if part.day])
                group.bills |= dict.fromkeys(part.bill for part in parts)
        return [group for group in groups.values() if group.basis]

    def _other_base(self, month: date | None) -> Fraction | date | None:
        """What keeps an extra item out of the line that has the contract's base."""
        if not (month and (own := self.base(month))):
            return month
        usual = self.base()
        return None if usual and usual.exact == own.exact else own.exact

    @staticmethod
    def _shared_out(size: Decimal, progress: Progress | None) -> Iterator[tuple[Span | None, Decimal]]:
        shares: dict[Span | None, Decimal] = {None: progress.own if progress else size}
        shares.update(progress.caught_up.items() if progress else ())
        return ((due_in, basis) for due_in, basis in shares.items() if basis)

    def _exclusion(self, period: Span, standing: TimeStatus, part: Part, work: WorkDone) -> str:
        """Why this work is not adjusted, if it is not."""
        terms = self._case.contract
        if self._component.issued_by_department or part.issued_by_department:
            return "Material that the department issues is not adjusted."
        if standing == TimeStatus.LATE and self._late == "none":
            if self._clause.late.void_if_terminated and terms.terminated:
                return "Delayed work is not adjusted, since the contract was terminated unfinished."
            if self._clause.late.penalty_makes_late and terms.penalty_levied:
                return "A penalty was levied, so work after the original completion date is not adjusted."
            return "Delayed work is not adjusted."
        if not self._kind.by_quantity and not self._share(period, part.sort):
            return "The component has no share in this period."
        if threshold := self._kind.threshold:
            opens = add_months(terms.start, threshold.months)
            if not threshold.unless_contract_is_longer:
                return f"Work done before {show_day(opens)} is not adjusted." if part.done < opens else ""
            if terms.completion < opens:
                if (opens - terms.completion).days == 1:
                    work.occasions.add("threshold")
                if standing != TimeStatus.EXTENDED or part.done < opens:
                    return (
                        f"The original period is not over {threshold.months} months, so only work in EOT "
                        f"from {show_day(opens)} is adjusted."
                    )
        return ""

    def _current(self, period: Span, standing: TimeStatus, measured: date, done: date) -> Current | None:
        picks = [self._kind.current]
        if standing == TimeStatus.EXTENDED and self._kind.extended_at_most:
            picks.append(self._kind.extended_at_most)
        if standing == TimeStatus.LATE and self._late == "lower" and self._clause.late.at_most:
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

    def _share(self, period: Span, sort: Sort) -> Decimal:
        if sort.work_class:
            return self._case.classes[sort.work_class][self._component.name]
        return self._component.share_on(period.first, self._kind)

    def _rule(self, group: Group) -> Rule:
        kind, component = self._kind, self._component
        share = None if kind.by_quantity else self._share(group.period, group.sort)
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

    def _line(self, group: Group) -> Line:
        clause, rule = self._clause, self._rule(group)
        base = self.base(group.sort.base_month) if group.current else None
        rounded = not self._kind.by_quantity and clause.r.places is not None
        basis = round_half_up(group.basis, clause.r.places or 0) if rounded else group.basis
        late = group.standing == TimeStatus.LATE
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
                "On delayed work a fall is recovered, and a rise is not paid.",
            )
        elif group.caught_up:
            reason = f"Makes good the shortfall of {group.caught_up.label}, so it takes that period's figure."
        elif passed_over:
            reason = f"The lower figure is taken; the other is {passed_over.shown} ({passed_over.label})."
        if base and group.sort.base_month:
            reason = (
                f"Extra items, with {show_month(group.sort.base_month)} as their base month. {reason}".strip()
            )
        return Line(
            component=self._component.name,
            kind=self._kind.key,
            work_class=group.sort.work_class,
            base_month=group.sort.base_month,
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
            base=base,
            current=current,
            passed_over=passed_over,
            recover_only=late and self._late == "recover_only",
            computed=computed,
            amount=computed if outcome == Outcome.PRICED else nothing,
        )

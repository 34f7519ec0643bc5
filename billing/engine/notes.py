"""A statement's warnings, and the interpretations that bore on its amount."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from billing.engine.case import Case
from billing.engine.figures import never_final
from billing.engine.rates import PART_PLACES
from billing.engine.statement import Outcome, Statement
from common.money import plain, rupees
from common.periods import MONTH_NAMES, show_day, show_month
from contracts.clauses import built_in_clauses
from contracts.clauses.rewording import reworded
from contracts.clauses.shares import class_departures, departures, table_warnings
from contracts.clauses.timeline import Timeline, TimeStatus
from contracts.clauses.vocabulary import Occasion

LATE_WORK = {
    "recover_only": "a fall is recovered and a rise is not paid",
    "none": "it is not adjusted",
    "full": "it is adjusted in full",
}


def warnings_on_terms(case: Case) -> list[str]:
    clause, settings = case.rules, case.settings
    found = [*_share_warnings(case), *table_warnings(clause.category(case.contract.category))]
    built_in = built_in_clauses().get(clause.key)
    # An office's own clause may be older than the built-in one with its key, and is then named otherwise.
    alike = built_in and (built_in.name == clause.name or built_in.order == clause.order)
    if built_in and alike and built_in.version == clause.version and built_in != clause:
        found.append(
            f"The clause in this case has the key of the built-in {built_in.name}, but differs from it."
        )
    if clause.catching_up and not case.plan:
        found.append("There is no agreed work plan, so no work is priced as catching up.")
    if settings.late_work and not clause.late.may_be_set:
        found.append("The setting late_work is not used: this clause has its own rule for delayed work.")
    if settings.quarter_starts != 1 and not clause.uses_quarter_starts:
        found.append("The setting quarter_starts is not used: this clause has no such quarters.")
    if not settings.clear_months and not clause.uses_clear_months:
        found.append("The setting clear_months is not used: this clause has no lag in clear months.")
    if case.contract.base_month and not clause.uses_base_month:
        found.append("The contract's base_month is not used: this clause takes its base from another day.")
    timeline = Timeline(clause, case.contract, settings.quarter_starts)
    for component in case.components:
        grid = clause.grid_of(clause.kind(component.kind))
        for day in sorted({*component.cleared, *(decision.period for decision in component.clearances)}):
            beyond = case.contract.completed and day > case.contract.completed
            if grid != "ra_bill" and not beyond and timeline.period(grid, day).first != day:
                found.append(
                    f"{component.name}: no period begins on {show_day(day)}, so its clearance is not used."
                )
    return found


def _share_warnings(case: Case) -> Iterator[str]:
    clause = case.rules
    authority = f" Authority: {case.contract.shares_authority}" if case.contract.shares_authority else ""
    kind_of = {component.name: component.kind for component in case.components}
    for name, own in case.classes.items():
        yield from (departure + authority for departure in class_departures(clause, name, own, kind_of))
    if case.classes:
        return
    kinds = set(kind_of.values())
    changes = {change.first_day for component in case.components for change in component.share_changes}
    for day in sorted({date.min, *changes}):
        shares: dict[str, Decimal] = defaultdict(Decimal)
        for component in case.components:
            if not (kind := clause.kind(component.kind)).by_quantity:
                shares[kind.key] += component.share_on(day, kind)
        since = f"From {show_day(day)}: " if day in changes else ""
        for departure in departures(clause, clause.category(case.contract.category), shares, kinds):
            yield since + departure + authority


def warnings_on_amounts(case: Case, statement: Statement) -> list[str]:
    found = list(_provisional_warnings(case, statement)) if statement.provisional else []
    if statement.held:
        found.append(f"{rupees(statement.held)} is held, and not paid, until its periods are cleared.")
    provision = case.contract.provision
    if provision is not None and statement.up_to_date > provision:
        found.append(
            f"The adjustment to date exceeds the estimate's provision of {rupees(provision)} by "
            f"{rupees(statement.up_to_date - provision)}. Report the excess for the Revised Estimate."
        )
    return found


def _provisional_warnings(case: Case, statement: Statement) -> Iterator[str]:
    lasting: dict[str, list[date]] = defaultdict(list)
    passing = False
    for quote in statement.quotes():
        if quote.provisional and quote.at in never_final(case.series[quote.series]):
            lasting[quote.series].append(quote.at)
        elif quote.provisional:
            passing = True
    if lasting:
        names = "; ".join(
            f"{case.series[key].name or key}, {' and '.join(map(show_month, months))}"
            for key, months in lasting.items()
        )
        yield (
            "These figures stay provisional, because their base was discontinued and no final figure "
            f"will be published: {names}. They are used as published."
        )
    if passing:
        some = "Some other" if lasting else "Some"
        yield f"{some} figures are provisional. A later bill corrects them once they are final."


def notes_on(case: Case, statement: Statement, timeline: Timeline, seen: set[Occasion]) -> list[str]:
    lines, clause = statement.lines, case.rules
    if not lines:
        return []
    standings = {line.standing for line in lines}
    happened: dict[Occasion, bool] = {
        "always": True,
        "r": bool(statement.values),
        "extended": TimeStatus.EXTENDED in standings,
        "late": TimeStatus.LATE in standings,
        "catching_up": any(line.caught_up for line in lines),
    }
    priced = {line.kind for line in lines if line.outcome != Outcome.NOT_ADJUSTED}
    found = [
        *(reworded(text) for when, text in clause.readings.items() if when in seen or happened.get(when)),
        *(kind.reading for kind in clause.kinds if kind.key in priced),
        *_common_readings(case, statement, TimeStatus.LATE in standings),
        *_days_and_settings(case, timeline, standings),
    ]
    return list(dict.fromkeys(filter(None, found)))


def _common_readings(case: Case, statement: Statement, late: bool) -> Iterator[str]:
    clause, settings = case.rules, case.settings
    if clause.r.dated_by == "measurement" and clause.period != "ra_bill":
        yield "The date of measurement (for material, of use or delivery) decides the period."
    if any(work.executed for bill in case.ra_bills for work in bill.work if work.date <= case.through):
        yield (
            "If the measurement book gives an earlier date of execution, that date decides whether work "
            "was within time."
        )
    eots = sorted(case.contract.extensions, key=lambda eot: eot.until)
    faults = [eot.contractor_at_fault for eot in eots]
    if late and True in faults and False in faults[faults.index(True) :]:
        yield "A later EOT does not cover an earlier delay by the contractor."
    if late and settings.late_work and clause.late.may_be_set:
        yield f"This contract's own interpretation for delayed work: {LATE_WORK[settings.late_work]}."
    if clause.uses_quarter_starts:
        yield f"Quarters begin in {', '.join(MONTH_NAMES[settings.quarter_starts - 1 :: 3])}."
    means = [
        f"a {name} mean is {_rounded(places)}"
        for name, places, used in (
            (
                "base",
                case.places("base_places"),
                any(line.base and line.base.mean for line in statement.lines),
            ),
            (
                "current",
                case.places("current_places"),
                any(line.current and line.current.mean for line in statement.lines),
            ),
        )
        if used
    ]
    if clause.r.places is not None and statement.values:
        means.append(f"R is {_rounded(clause.r.places)}")
    each = f"each line is {_rounded(case.places('line_places'))}"
    yield (
        f"Rounding (a half is rounded up, whether paid or recovered): {'; '.join([*means, each])}. "
        "The ratio is never rounded."
    )
    if statement.provisional:
        yield "A provisional figure is used as published, and marked."
    if any(series.continued_by for series in case.series.values()):
        yield from _links(case, statement)


def _days_and_settings(case: Case, timeline: Timeline, standings: set[TimeStatus]) -> Iterator[str]:
    clause, terms = case.rules, case.contract
    days_named = clause.days_named([clause.kind(component.kind) for component in case.components])
    if "base_month" in days_named:
        why = (
            "as the tender states" if terms.base_month else "the month before that of the last date for bids"
        )
        yield f"The base month is {show_month(timeline.base_month)}, {why}."
    if clause.r.dated_by == "bill":
        yield "Each RA bill's own date decides the period of its work."
    if clause.uses_clear_months and case.settings.clear_months:
        yield "The lag is in clear months: neither the bill's month nor the figure's is counted among them."
    elif clause.uses_clear_months:
        yield (
            "This contract's own interpretation: the lag is counted in ordinary months, and not in clear "
            "months."
        )
    if clause.r.with_gst:
        yield "R includes GST." if case.gst_in_r else "This contract's own interpretation: R is without GST."
    if clause.month_places is not None:
        yield (
            f"Each month's figure is {_rounded(clause.month_places)}. "
            "For a price that changes by date, it is the mean over the month's days."
        )
    elif any(series.mean_of for series in case.series.values()):
        yield f"A series that is made of others is {_rounded(PART_PLACES)}."
    if "completion_with_extra_work" in days_named and standings - {TimeStatus.IN_TIME}:
        days = (terms.completion - terms.start).days + 1
        yield (
            f"Extra items and variations of {rupees(timeline.extra_work)} move the completion date by "
            f"{days} days × {rupees(timeline.extra_work)} / {rupees(terms.value)}, in whole days, to "
            f"{show_day(timeline.completion_with_extra_work)}."
        )


def _links(case: Case, statement: Statement) -> Iterator[str]:
    used = {quote.series for quote in statement.quotes() if quote.factors}
    for key, series in sorted(case.series.items()):
        successors, link = set(), series.continued_by
        while link:
            successors.add(link.series)
            link = case.series[link.series].continued_by
        if (link := series.continued_by) and successors & used:
            yield (
                f"From {show_month(link.first_month)}, {series.name or key} is continued by "
                f"{case.series[link.series].name or link.series} × {plain(link.factor)}, rounded to 2 places."
                + (f" Authority: {link.authority}" if link.authority else "")
            )


def _rounded(places: int | None) -> str:
    if places is None:
        return "not rounded"
    return f"rounded to {places} place{'s' * (places > 1)}" if places else "rounded to a whole number"

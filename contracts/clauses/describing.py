"""A clause in plain words. Two clauses that price differently never read the same."""

from collections.abc import Iterator
from typing import NamedTuple

from common.money import plain, rupees
from common.periods import show_day
from contracts.clauses.phrases import LATE_RULES, OCCASIONS, PERIODS, counted, pick_in_words, rounding
from contracts.clauses.rewording import reworded
from contracts.clauses.vocabulary import Category, ClassRow, Clause, Kind, LateRule


class Section(NamedTuple):
    part: str  # "general", "applies", "r", "late", "kind", "categories", "classes", "readings" or "procedure"
    title: str
    sentences: list[str]
    cited: str = ""
    kind: str = ""  # Its key.
    formula: str = ""


def describe(clause: Clause) -> list[Section]:
    readings = [
        f"Printed {OCCASIONS[when]}: {reworded(text)}" for when, text in clause.readings.items() if text
    ]
    return [
        Section("general", "Period, rounding and limits", list(_general(clause))),
        Section("applies", "When it applies", list(_applies(clause)), clause.applies.paragraph),
        Section("r", "Value of work (R)", list(_value_of_work(clause)), clause.r.paragraph),
        *(
            Section("kind", kind.name, list(_kind(clause, kind)), kind.paragraph, kind.key, _formula(kind))
            for kind in clause.kinds
        ),
        Section("late", "Delay", list(_delay(clause)), clause.late.paragraph),
        Section("categories", "Table of shares", [_category(clause, row) for row in clause.categories]),
        Section("classes", "Classes of work", list(_classes(clause))),
        Section("procedure", "Office procedure", list(_procedure(clause))),
        Section("readings", "Interpretations", readings),
    ]


def _general(clause: Clause) -> Iterator[str]:
    yield f"Work is adjusted for {PERIODS[clause.period]}."
    if clause.whole_months:
        yield (
            "An RA bill's span is whole months: from the month after the previous bill's, to the month "
            "of its last measurement."
        )
    if clause.uses_base_month:
        yield (
            "The base month is the one before the month of the last date for bids, "
            "unless the tender states another."
        )
    if clause.month_places is not None:
        yield (
            f"In a mean, each month's figure is first {rounding(clause.month_places)}. For a price that "
            "changes by date, a month's figure is the mean over its days."
        )
    yield (
        f"A base mean is {rounding(clause.base_places)}, a current mean is "
        f"{rounding(clause.current_places)}, and each line is {rounding(clause.line_places)}."
    )
    if clause.multiplier_places is not None:
        yield (
            f"Each period's multiplier, 1 + the sum of its shares' changes, is "
            f"{rounding(clause.multiplier_places)}. A line of its own shows what that adds or takes away."
        )
    whose = "Each class's" if clause.class_shares else "A contract's"
    if (total := clause.shares_total) is None:
        yield f"{whose} shares may total anything up to 100%. The rest is not adjusted."
    else:
        fixed = f" The other {plain(100 - total)}% is a fixed part, which is not adjusted."
        yield f"{whose} shares must total {plain(total)}%.{fixed if total < 100 else ''}"
    if clause.ceiling is not None:
        yield (
            f"The whole adjustment, paid or recovered, is limited to {plain(clause.ceiling)}% of the "
            "contract's value."
        )


def _applies(clause: Clause) -> Iterator[str]:
    rule = clause.applies
    if rule.min_value:
        least = "over" if rule.value_over else "at least"
        yield f"The work's {'advertised ' * rule.advertised}value must be {least} {rupees(rule.min_value)}."
    if rule.min_months:
        least = "over" if rule.months_over else "at least"
        yield f"The original period must be {least} {counted(rule.min_months, 'month')}."
    if rule.tenders_from:
        yield f"Tenders must have been invited on or after {show_day(rule.tenders_from)}."
    yield "The agreement must have the clause."


def _value_of_work(clause: Clause) -> Iterator[str]:
    rule = clause.r
    if rule.with_gst:
        yield "R is the work measured, at the agreement's rates and with GST. A contract may leave GST out."
    elif rule.basis == "measured":
        yield "R is the work measured, at the agreement's rates and without GST."
    else:
        yield (
            "R is each RA bill's gross amount, less the profit and overheads, tender premium and "
            "reimbursables that are entered for it."
        )
    yield "Extra items are included." if rule.extra_items else "Extra items are left out."
    if rule.own_base_months:
        yield "An extra item that was agreed with a base month of its own is adjusted from that month."
    if not rule.variations:
        yield "Items added by a variation are left out."
    if rule.secured_advance:
        yield "Secured advance granted is added, and secured advance recovered is subtracted."
    if names := [kind.name for kind in clause.kinds if kind.taken_out_of_r]:
        yield f"Taken out of R, as quantity × the price that the contract states: {', '.join(names)}."
    if rule.dated_by == "payment":
        yield "Work counts once its RA bill is paid, and the date of payment decides the period."
    if rule.dated_by == "bill":
        yield "The RA bill's own date decides the period."
    if rule.places is not None:
        yield f"R is {rounding(rule.places)}."


def _formula(kind: Kind) -> str:
    times = "" if kind.coefficient == 1 else f"{plain(kind.coefficient)} × "
    return {
        "share": f"{times}P/100 × R × (current − base) / base",
        "difference": f"{times}quantity × (current − base)",
        "price_ratio": f"{times}quantity × stated price × (current − base) / base",
        "pipe": f"metres × (P2 − P1), where P2 = P1 + {times}(current − base) / 1000 × kg a metre",
    }[kind.formula]


def _kind(clause: Clause, kind: Kind) -> Iterator[str]:
    if kind.formula == "share":
        whose = "class's" if clause.class_shares else "contract's"
        yield f"P is the {whose} share." if kind.share is None else f"P is {plain(kind.share)}%."
    if kind.sorts:
        yield f"Each type has a series of its own: {', '.join(kind.sorts)}."
    if kind.formula == "pipe":
        yield "P1 is the agreement's rate for the pipe. P2 is rounded to the paisa."
    if clause.grid_of(kind) != clause.period:
        yield f"It is adjusted for {PERIODS[clause.grid_of(kind)]}."
    higher = "the higher of " if kind.base_at_least else ""
    yield f"The base is {higher}{' and '.join(map(pick_in_words, kind.bases))}."
    yield f"The current figure is {pick_in_words(kind.current)}."
    if kind.band:
        pays = "only the part beyond that counts" if kind.band_pays == "beyond" else "the whole of it counts"
        yield f"A rise or fall of up to {plain(kind.band)}% is ignored. Of a larger one, {pays}."
    if kind.cap is not None:
        yield f"A rise or fall of more than {plain(kind.cap)}% is taken as {plain(kind.cap)}%."
    if kind.taken_out_of_r:
        yield "Its value, at the price that the contract states, is taken out of R."
    yield from _limits(clause, kind)
    if kind.source_is_fixed:
        yield "Its series cannot be changed once a bill has used it."
    if kind.reading:
        yield f"Interpretation: {kind.reading}"


def _limits(clause: Clause, kind: Kind) -> Iterator[str]:
    if threshold := kind.threshold:
        months = counted(threshold.months, "month")
        if threshold.unless_contract_is_longer:
            yield (
                f"A contract of more than {months} is adjusted throughout. "
                f"In any other, only work in EOT after the first {months} is adjusted."
            )
        else:
            yield f"Work done in the first {months} is not adjusted."
    if kind.extended_at_most:
        limit = pick_in_words(kind.extended_at_most)
        yield f"Work in EOT takes the lower of the current figure and {limit}."
    if kind.late and kind.late != clause.late.rule:
        yield f"For this alone, delayed work {_late_rule(clause, kind.late)}."
    if kind.held:
        yield "A rise is held until its period is cleared. A fall is recovered at once."


def _late_rule(clause: Clause, rule: LateRule) -> str:
    if rule == "lower" and clause.late.at_most:
        return f"takes the lower of the current figure and {pick_in_words(clause.late.at_most)}"
    return LATE_RULES[rule]


def _delay(clause: Clause) -> Iterator[str]:
    late = clause.late
    yield (
        "Work after the original completion date is “in EOT” if an extension of time covers it and "
        "the contractor is not at fault. It is then adjusted. Any other work after that date is “delayed”."
    )
    yield f"Delayed work {_late_rule(clause, late.rule)}."
    if late.may_be_set:
        yield "A contract may set another rule for delayed work, with a recorded reason."
    if late.penalty_makes_late:
        yield "Once a penalty is levied for delay, all work after the original completion date is delayed."
    if late.void_if_terminated:
        yield "If the contract is terminated unfinished, delayed work is not adjusted."
    if clause.catching_up:
        cited = f" ({clause.catching_up_paragraph})" if clause.catching_up_paragraph else ""
        yield (
            "Work that makes good a shortfall against the agreed plan takes the figure of the period in "
            f"which it was due{cited}."
        )


def _category(clause: Clause, row: Category) -> str:
    shares = [f"{clause.kind(key).name} {plain(share)}%" for key, share in row.shares.items()]
    rest = " and ".join(clause.kind(key).name for key in row.rest_kinds) or "the rest"
    return f"{row.name}: {', '.join([*shares, f'{rest} {plain(row.rest)}%'])}."


def _classes(clause: Clause) -> Iterator[str]:
    if clause.class_shares:
        yield "Each BOQ item, opening row and lump sum is of a class, and each class has its own shares."
    if clause.class_shares == "table":
        yield "A class takes its shares from this table. Other shares need a recorded authority."
    elif clause.classes:
        yield "The shares are each agreement's own. These are examples: check them against yours."
    yield from (f"{class_title(row)}: {_shares(clause, row)}." for row in clause.classes)


def class_title(row: ClassRow) -> str:
    return row.name if row.key == row.name else f"{row.key}, {row.name}"


def _shares(clause: Clause, row: ClassRow) -> str:
    return ", ".join(f"{clause.kind(key).name} {plain(share)}%" for key, share in row.shares.items())


def _procedure(clause: Clause) -> Iterator[str]:
    if clause.notice_days:
        yield f"The contractor gives notice of a price change within {counted(clause.notice_days, 'day')}."
    if clause.schedule_of_adjustment_data:
        yield "The bid carries a Schedule of Adjustment Data."
    if clause.joint_scrutiny:
        yield "A bill needs five signatures: the AEn, the DSC's two officers, the Accountant and the EE."
    if clause.work_plan_forms:
        yield "A bill carries Tables 2 and 4, and a sheet for every kind."

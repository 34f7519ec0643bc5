"""The usual mistakes in applying a clause, each as a change to the case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial

from django.utils.translation import gettext as _

from billing.engine import Case
from billing.engine.case import RaBill
from common.money import ZERO, plain, round_half_up
from common.periods import DAY
from contracts.clauses.eligibility import conditions
from contracts.clauses.terms import Eot
from contracts.clauses.vocabulary import QUARTERS_AFTER, Applies, Pick
from oversight.scrutiny.report import Family
from oversight.variants import grid_of, kind_of, with_clause, with_kind, with_part

GST_RATES = (18, 12)  # On works contracts for government: 12% until July 2022.


@dataclass(frozen=True, eq=False)
class Mistake:
    family: Family
    sentence: str
    change: Callable[[Case], Case] = lambda case: case
    paired: bool = True  # Whether it is also tried together with others.

    @property
    def identity(self) -> str:
        """The same for one mistake, in whichever component or period it shows."""
        return self.family if self.family in (Family.REVISED, Family.FALL) else self.sentence


def mistakes_in_r(case: Case, tender_percent: Decimal) -> Iterator[Mistake]:
    if kind_of(case).by_quantity:
        return
    rule, bills = case.rules.r, case.ra_bills
    if rule.basis == "gross_less_deductions":
        for names, sentence in (
            (["reimbursables"], _("GST and the other reimbursables were left in R.")),
            (["premium"], _("The tender premium or discount was left in R.")),
            (["cpoh"], _("The contractor's profit and overheads were left in R.")),
            (["reimbursables", "premium"], _("GST and the tender premium were both left in R.")),
            (
                ["reimbursables", "premium", "cpoh"],
                _("The gross amount, with GST and premium, was taken as R."),
            ),
        ):
            if any(getattr(bill, names[-1]) for bill in bills):
                yield Mistake(Family.R, sentence, partial(_not_deducted, names))
    elif any(bill.gross_amount != bill.measured for bill in bills):
        yield Mistake(Family.R, _("The gross amount, with GST and premium, was taken as R."), _gross_as_r)
    factors = {_("GST at %s%% was left in R.") % rate: Fraction(100 + rate, 100) for rate in GST_RATES}
    if case.gst_in_r:
        factors = {
            _("GST at %s%% was taken out of R.") % rate: Fraction(100, 100 + rate) for rate in GST_RATES
        }
    if tender_percent and tender_percent > -100 and rule.basis == "measured":
        premium = 1 + Fraction(tender_percent) / 100
        factors[_("R was taken at the BOQ's rates, without the tender premium or discount.")] = 1 / premium
        factors[_("The tender premium or discount was applied to R twice.")] = premium
    advances = rule.secured_advance and any(bill.advance_granted or bill.advance_recovered for bill in bills)
    for sentence, factor in factors.items():
        for whole in (False, True) if advances else (False,):
            yield Mistake(Family.R, sentence, partial(_scaled, factor, whole))
    if not rule.extra_items and any(work.extra for bill in bills for work in bill.work):
        yield Mistake(
            Family.EXTRA, _("Extra items were included."), partial(with_part, part="r", extra_items=True)
        )
    if advances:
        change = partial(with_part, part="r", secured_advance=False)
        yield Mistake(Family.ADVANCE, _("Secured advance was left out of R."), change)
    if case.rules.catching_up and case.plan:
        sentence = _("Work that made good a shortfall was priced at its own period's index.")
        yield Mistake(Family.CATCHING_UP, sentence, partial(with_clause, catching_up=False))


def mistakes_in_rules(case: Case) -> Iterator[Mistake]:
    kind = kind_of(case)
    if kind.coefficient != 1:
        sentence = _("The coefficient %s was left out.") % plain(kind.coefficient)
        yield Mistake(Family.COEFFICIENT, sentence, partial(with_kind, coefficient=Decimal(1)))
    if kind.band and kind.band_pays == "beyond":
        sentence = _("The whole difference was paid, in place of the part beyond %s%%.") % plain(kind.band)
        yield Mistake(Family.BAND, sentence, partial(with_kind, band_pays="whole"))
    if kind.band:
        sentence = _("The whole difference was paid, even within the band of %s%%.") % plain(kind.band)
        yield Mistake(Family.BAND, sentence, partial(with_kind, band=ZERO))
    if not all(condition.met for condition in conditions(case.rules, case.contract)):
        yield Mistake(
            Family.NOT_DUE, _("The clause was applied, though its conditions are not met."), _eligible
        )
    if kind.threshold:
        sentence = _("The threshold of %s months was ignored.") % kind.threshold.months
        yield Mistake(Family.NOT_DUE, sentence, partial(with_kind, threshold=None))
    if case.rules.uses_clear_months:
        clear = not case.settings.clear_months
        sentence = (
            _("The lag was counted in clear months.")
            if clear
            else _("The lag was not counted in clear months.")
        )
        yield Mistake(Family.LAG, sentence, partial(with_part, part="settings", clear_months=clear))
    if case.rules.r.dated_by == "bill" and not kind.by_quantity:
        sentence = _("The period was decided by the date of measurement, and not by the bill's own.")
        yield Mistake(Family.LAG, sentence, partial(with_part, part="r", dated_by="measurement"))
    yield from _delay(case)
    yield from _quarters(case)


def _delay(case: Case) -> Iterator[Mistake]:
    kind = kind_of(case)
    if not any(bill.span.last > case.contract.completion for bill in case.ra_bills):
        return
    yield Mistake(Family.LATE, _("Delayed work was adjusted in full."), _late_in_full)
    if kind.extended_at_most or kind.threshold:
        yield Mistake(
            Family.LATE, _("Delayed work was adjusted as if an EOT had been granted."), _all_extended
        )
    if kind.extended_at_most:
        sentence = _("Work in EOT took its own period's figure, in place of the lower one.")
        yield Mistake(Family.LATE, sentence, partial(with_kind, extended_at_most=None))


def _quarters(case: Case) -> Iterator[Mistake]:
    grid, starts = grid_of(case), case.settings.quarter_starts
    if grid != "quarter" and grid not in QUARTERS_AFTER:
        return
    calendar = _("Calendar quarters were used in place of the contract's.")
    if grid != "quarter" or starts != 1:
        yield Mistake(Family.QUARTERS, calendar, partial(_quarters_from, 1))
    if grid == "quarter":
        for other, month in ((2, _("February")), (3, _("March"))):
            if other != starts:
                sentence = _("Quarters were counted from %s.") % month
                yield Mistake(Family.QUARTERS, sentence, partial(_quarters_from, other))
    if kind_of(case).current.over == "period" and (grid != "quarter" or starts != 1):
        for day, sentence in (
            ("period_start", _("The index is the mean of the calendar quarter in which the period begins.")),
            ("period_end", _("The index is the mean of the calendar quarter in which the period ends.")),
        ):
            pick = Pick.model_validate({"take": "mean", "over": "calendar_quarter", "day": day})
            yield Mistake(Family.QUARTERS, sentence, partial(with_kind, current=pick))


def _quarters_from(starts: int, case: Case) -> Case:
    if case.rules.period == grid_of(case):
        case = with_clause(case, period="quarter")
    return with_part(with_kind(case, period="quarter"), "settings", quarter_starts=starts)


def _late_in_full(case: Case) -> Case:
    return with_part(with_kind(case, late="full"), "late", may_be_set=False, void_if_terminated=False)


def _all_extended(case: Case) -> Case:
    forever = Eot.model_construct(until=date.max - DAY, contractor_at_fault=False)
    return with_part(case, "contract", extensions=[forever], penalty_levied=False)


def _eligible(case: Case) -> Case:
    return with_part(with_clause(case, applies=Applies()), "contract", has_clause=True)


def _not_deducted(names: list[str], case: Case) -> Case:
    bills = [bill.model_copy(update=dict.fromkeys(names, ZERO)) for bill in case.ra_bills]
    return case.model_copy(update={"ra_bills": bills})


def _gross_as_r(case: Case) -> Case:
    return with_part(
        _not_deducted(["reimbursables", "premium", "cpoh"], case), "r", basis="gross_less_deductions"
    )


def _scaled(factor: Fraction, advances_too: bool, case: Case) -> Case:
    names = [
        "gross",
        "cpoh",
        "premium",
        "reimbursables",
        *["advance_granted", "advance_recovered"] * advances_too,
    ]

    def times(amount: Decimal) -> Decimal:
        return round_half_up(Fraction(amount) * factor)

    def scaled(bill: RaBill) -> RaBill:
        work = [one.model_copy(update={"amount": times(one.amount)}) for one in bill.work]
        sums = {name: times(amount) for name in names if (amount := getattr(bill, name))}
        return bill.model_copy(update={"work": work} | sums)

    plan = {month: times(value) for month, value in (case.plan or {}).items()}
    return case.model_copy(update={"ra_bills": [scaled(bill) for bill in case.ra_bills], "plan": plan})

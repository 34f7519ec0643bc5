"""Setting the rates of deduction, and checking a voucher's deductions against them."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import delete_record, save_record
from accounts.models import Office, Role, User
from accounts.selectors import administered_offices, require_role
from billing.documents.memorandum import USUAL_DEDUCTIONS, Deduction, Memorandum
from billing.models import Bill, DeductionRate
from billing.selectors.deductions import memorandum_due, rates_on
from billing.services.steps import required
from common.money import ZERO, round_half_up, rupees
from common.periods import show_day
from contracts.models import Contract


class Rate(NamedTuple):
    name: str
    percent: Decimal
    with_gst: bool = False


def require_rule_maker(user: User, office: Office) -> None:
    """The division's Accountant or EE, or an admin over it."""
    if not administered_offices(user).filter(pk=office.pk).exists():
        require_role(user, office, Role.ACCOUNTANT, Role.EE, Role.ADMIN)


@transaction.atomic
def set_rates(
    *,
    office: Office,
    rates: Sequence[Rate],
    first_day: date,
    authority: str,
    by: User,
    contract: Contract | None = None,
) -> None:
    """The office's, or one contract's own. A rate replaces any of the same name and day."""
    require_rule_maker(by, office)
    Office.objects.select_for_update().get(pk=office.pk)
    if contract and contract.office_id != office.pk:
        raise ValidationError(_("This contract is another division's."))
    if not rates:
        raise ValidationError(_("Enter at least one rate."))
    authority = required(authority, "authority", _("Give the order or the rule."))
    stored = DeductionRate.objects.filter(office=office)
    known, done = [*USUAL_DEDUCTIONS, *stored.values_list("name", flat=True)], set()
    for rate in rates:
        name = _as_known(rate.name, known)
        if name in done:
            raise ValidationError(_("%s is entered twice.") % name)
        done.add(name)
        if not 0 <= rate.percent < 100:
            raise ValidationError(_("%s: enter a rate from 0 to below 100.") % name)
        place = {"contract": contract, "name": name, "first_day": first_day}
        row = stored.filter(**place).first() or DeductionRate(office=office, **place)
        row.percent, row.with_gst, row.authority = rate.percent, rate.with_gst, authority
        save_record(row, by=by, office=office, part_of=contract or office)
    in_force = rates_on(first_day, office.pk, contract.pk if contract else None)
    if sum(one.percent or ZERO for one in in_force) >= 100:
        raise ValidationError(_("Together, the deductions would take the whole bill. Check the rates."))


@transaction.atomic
def remove_rate(*, rate: DeductionRate, by: User) -> None:
    """For one entered by mistake. Sealed bills and vouchers keep the rates that they used."""
    require_rule_maker(by, rate.office)
    delete_record(rate, by=by, office=rate.office, part_of=rate.contract or rate.office)


def memorandum_paid(
    bill: Bill, dated: date, typed: Mapping[str, Decimal], reason: str, net: Decimal | None
) -> Memorandum:
    """What a voucher records. Each deduction follows the rate of the voucher's day, unless it is typed."""
    memorandum = memorandum_due(bill, dated)
    lines, departures = {one.name: one for one in memorandum.deductions}, []
    done: set[str] = set()
    for given, amount in typed.items():
        name = _as_known(given, lines)
        if name in done:
            raise ValidationError(_("%s is entered twice.") % name)
        done.add(name)
        if amount < 0 or amount != round_half_up(amount):
            raise ValidationError(_("%s: enter rupees and paise, or 0.") % name)
        if name not in lines and not amount:
            continue
        line = lines.get(name) or Deduction(name=name)
        if line.by_rate not in (None, amount):
            said = _("%(name)s is %(due)s at the rate in force on %(day)s.")
            departures.append(said % {"name": name, "due": rupees(line.by_rate or 0), "day": show_day(dated)})
        elif name not in lines:
            departures.append(_("%s is not among the deductions set for this contract.") % name)
        lines[name] = line.model_copy(update={"amount": amount})
    if departures and not reason.strip():
        raise ValidationError({"reason": [*departures, _("Correct the amount, or say why it differs.")]})
    memorandum.deductions, memorandum.reason = list(lines.values()), reason.strip()
    sums = {"gross": rupees(memorandum.gross), "deducted": rupees(memorandum.deducted)}
    if memorandum.deducted > memorandum.gross:
        raise ValidationError(_("The deductions, %(deducted)s, are more than the bill, %(gross)s.") % sums)
    if net is not None and memorandum.net is None:
        lacking = _("No rate is set for: %s. Enter what was deducted, or 0, so that the net can be checked.")
        raise ValidationError({"net": lacking % ", ".join(memorandum.unknown)})
    if net not in (None, memorandum.net):
        wrong = _("%(gross)s less deductions of %(deducted)s is %(net)s. Check each against the voucher.")
        raise ValidationError({"net": wrong % (sums | {"net": rupees(memorandum.net or 0)})})
    return memorandum


def _as_known(name: str, known: Iterable[str]) -> str:
    """So that "labour  cess" is not a second deduction."""

    def letters(text: str) -> str:
        return "".join(text.casefold().replace("-", " ").split())

    if not 0 < len(name := " ".join(name.split())) <= 60:
        raise ValidationError(_("Name the deduction, in up to 60 letters."))
    return next((one for one in known if letters(one) == letters(name)), name)

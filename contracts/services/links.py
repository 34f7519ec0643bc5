"""Adopting a link across a change of base. It moves every later amount, so only the EE does."""

from collections.abc import Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import delete_record, save_record
from accounts.models import Role, User
from common.periods import show_month
from contracts.models import SeriesLink
from contracts.selectors.links import followed_series, possible_successors
from contracts.services.editing import begin_change
from indices.catalogue import FIRST_MONTHS

LINKING_ROLES = (Role.EE,)
SMALLEST_FACTOR, LARGEST_FACTOR = Decimal("0.01"), Decimal(100)


@transaction.atomic
def adopt_links(*, links: Sequence[SeriesLink], by: User) -> None:
    """All or none. A link that is stored already must carry the version that its editor saw."""
    for link in sorted(links, key=lambda link: link.contract_id):  # In order, so that locks cannot cross.
        contract = link.contract
        begin_change(contract, by, *LINKING_ROLES)
        check_link(link)
        if contract.links.filter(series=link.series).exclude(pk=link.pk).exists():
            said = _("%s has had a link adopted for this series meanwhile, so nothing was saved.")
            raise ValidationError(said % contract)
        save_record(link, by=by, office=contract.office, part_of=contract)


def check_link(link: SeriesLink) -> None:
    followed = {one.series.pk: one for one in followed_series(link.contract)}
    if link.series_id not in followed:
        raise ValidationError(_("%s does not follow this series.") % link.contract)
    faults = {}
    if not possible_successors(link.series).filter(pk=link.successor_id).exists():
        faults["successor"] = _("Choose one of the same publisher's series on the next base.")
    earliest = FIRST_MONTHS.get(link.successor.base, link.first_month)
    if link.first_month.day != 1 or link.first_month < earliest:
        faults["first_month"] = _("The new base has no figure before %s.") % show_month(earliest)
    if not SMALLEST_FACTOR <= link.factor <= LARGEST_FACTOR:
        faults["factor"] = _("A linking factor lies between 0.01 and 100.")
    if not link.authority.strip():
        faults["authority"] = _("Give the order or letter on which the link is adopted.")
    if faults:
        raise ValidationError(faults)


@transaction.atomic
def withdraw_link(*, link: SeriesLink, by: User) -> None:
    contract = link.contract
    begin_change(contract, by, *LINKING_ROLES)
    if contract.links.filter(series=link.successor).exists():
        raise ValidationError(_("Withdraw the link that follows this one first."))
    delete_record(link, by=by, office=contract.office, part_of=contract)

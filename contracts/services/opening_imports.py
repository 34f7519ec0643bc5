"""Taking the opening position's items from the last old RA bill."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from accounts.models import User
from common.models import HeldUpload
from common.sheets.uploads import release
from contracts.models import Amendment, BoqItem, Contract
from contracts.selectors.opening import opening_items
from contracts.services.amendments import Edit
from contracts.services.boq import add_items
from contracts.services.set_up import Stood, set_opening_items
from contracts.services.typed_scans import enclose_scan


@transaction.atomic
def import_opening_items(
    *,
    contract: Contract,
    by: User,
    positions: Mapping[int, Stood],
    new_items: Sequence[BoqItem],
    held: HeldUpload,
    edit: Edit,
) -> Amendment | None:
    """In place of all that were there. In `positions`, the first of the `new_items` has the id −1."""
    release(held)
    enclose_scan(by=by, contract=contract, held=held)
    if new_items:
        add_items(by=by, contract=contract, items=new_items, source=held.name)
    items: dict[int, Stood | None] = dict.fromkeys(one.item_id for one in opening_items(contract))
    items |= {new_items[-pk - 1].pk if pk < 0 else pk: stood for pk, stood in positions.items()}
    return set_opening_items(contract=contract, by=by, items=items, edit=edit)

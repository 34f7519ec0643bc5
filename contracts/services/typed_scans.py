"""Keeping the scan from which a BOQ, a work plan or the opening position's items were typed."""

from django.utils.translation import gettext as _

from accounts.audit import save_record
from accounts.models import User
from common.files import store_file
from common.models import HeldUpload
from contracts.models import Contract, Enclosure


def enclose_scan(*, by: User, contract: Contract, held: HeldUpload) -> None:
    """Inside the import's transaction. It is filed under what was imported, such as "boq"."""
    if held.answers.get("scan"):
        file, record = store_file(held.name, bytes(held.content)), held.purpose.partition(":")[0]
        enclosure = Enclosure(contract=contract, record=record, label=_("Typed from"), file=file)
        save_record(enclosure, by=by, office=contract.office, part_of=contract)

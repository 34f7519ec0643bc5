from django.db import transaction

from accounts.audit import log
from accounts.models import Role, User
from accounts.selectors import require_role
from common.files import store_file
from contracts.models import SignedScan
from contracts.tabulations.subjects import Subject

ATTACHING_ROLES = (Role.CLERK, Role.AEN, Role.EE)


@transaction.atomic
def attach_scan(*, by: User, subject: Subject, name: str, content: bytes) -> SignedScan:
    """A scan is never removed: a better one is attached after it."""
    contract = subject.contract
    require_role(by, contract.office, *ATTACHING_ROLES)
    file = store_file(name, content)
    scan = SignedScan.objects.create(
        contract=contract, subject=subject.key, fingerprint=subject.tables[0].fingerprint, file=file, by=by
    )
    changes = [("table", "", subject.title), ("file", "", file.name), ("SHA-256", "", file.sha256)]
    log(scan, "attached", by=by, office=contract.office, part_of=contract, changes=changes)
    return scan

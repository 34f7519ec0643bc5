from accounts.audit import save_record
from accounts.models import User
from common.models import SiteAddress


def store_address(url: str, by: User) -> None:
    """The caller has checked that `by` may: password links are mailed with this address."""
    address = SiteAddress.objects.first() or SiteAddress()
    if url != address.url:
        address.url = url
        save_record(address, by=by, office=None)

"""The way into an empty installation."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from accounts.audit import save_record
from accounts.models import Office, Posting, Role, User
from accounts.services.address import store_address
from accounts.services.locking import lock_people


def first_admin_path() -> str | None:
    """The link that creates the first admin, or None once there is one.

    It comes from the secret key, so that every process and every start gives the same link.
    """
    if Posting.objects.filter(role=Role.ADMIN).exists():
        return None
    secret = salted_hmac("accounts.first_admin", "", algorithm="sha256").hexdigest()[:32]
    return reverse("accounts:first_admin", args=[secret])


@transaction.atomic
def create_first_admin(*, admin: User, password: str, office: Office | None, address: str = "") -> User:
    """The admin is posted to the new office, and to every top office that a command has loaded already."""
    lock_people()
    if first_admin_path() is None:
        raise PermissionDenied(_("This installation has its first admin already."))
    admin.set_password(password)
    save_record(admin, by=None, office=None, action="created as the first admin")
    if address:
        store_address(address, admin)
    if office:
        save_record(office, by=admin, office=office)
    for top in Office.objects.filter(parent=None):
        posting = Posting(user=admin, office=top, role=Role.ADMIN, start=timezone.localdate())
        save_record(posting, by=admin, office=top, part_of=admin, action="posted")
    return admin

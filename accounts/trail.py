"""Reading the audit trail."""

from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from accounts.audit import key_of
from accounts.models import AuditEntry, Posting, Role, User
from accounts.selectors import offices_under, visible_offices

ACCOUNT = f"{User._meta.label_lower}:"
NO_ACCOUNT = key_of(User())  # Where a failed sign-in under an unknown name is filed.


def visible_entries(user: User) -> QuerySet[AuditEntry]:
    """Entries of the user's offices, of what all offices share, and of their own account.

    Admins and auditors also read the accounts, and so the sign-ins, of their offices' people.
    """
    readable = (
        Q(office__in=visible_offices(user))
        | (Q(office=None) & ~Q(record__startswith=ACCOUNT))
        | Q(record=key_of(user))
        | Q(part_of=key_of(user), record__startswith="accounts.")
    )
    watching = Posting.objects.current().filter(user=user, role__in=[Role.ADMIN, Role.AUDITOR])
    if watching.exists():
        accounts = Posting.objects.filter(office__in=offices_under(watching)).values(
            key=Concat(Value(ACCOUNT), Cast("user_id", CharField()))
        )
        readable |= Q(office=None) & (Q(record__in=accounts) | Q(record=NO_ACCOUNT))
    return AuditEntry.objects.filter(readable).select_related("by", "office").defer("office__emblem")

"""Reading people and offices, for those who manage them."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import Office, Posting, PostingQuerySet, Role, User
from accounts.selectors import administered_offices, visible_offices


def people_of(offices: QuerySet[Office]) -> QuerySet[User]:
    """Everyone who is, was or will be posted in one of the offices."""
    return User.objects.filter(pk__in=Posting.objects.filter(office__in=offices).values("user"))


def postings_in(offices: QuerySet[Office]) -> PostingQuerySet:
    return (
        Posting.objects.filter(office__in=offices)
        .select_related("user", "office")
        .defer("office__emblem")
        .order_by("-start", "-pk")
    )


def manages_account(admin: User, person: User) -> bool:
    """Whoever can reset a password can read what its owner reads, so that must be open to them already."""
    offices = administered_offices(admin)
    postings = Posting.objects.filter(user=person)
    return (
        postings.filter(office__in=offices).exists()
        and not postings.unfinished().exclude(office__in=offices).exists()
    )


def require_manages_account(admin: User, person: User) -> None:
    if not manages_account(admin, person):
        raise PermissionDenied(
            _("Only an admin of all the offices where %(person)s is posted can do this.") % {"person": person}
        )


def is_senior_admin(user: User) -> bool:
    """An admin of an office that has no admin above it. They may add offices at the top of the tree."""
    admins = Posting.objects.current().filter(role=Role.ADMIN)
    governed = admins.values("office")
    under_another = Q(office__parent__in=governed) | Q(office__parent__parent__in=governed)
    return admins.filter(user=user).exclude(pk__in=admins.filter(under_another)).exists()


def awaiting_vouch_from(colleague: User) -> QuerySet[User]:
    """Those whose password an admin has reset, and for whom this colleague may vouch."""
    if colleague.reset_by_id:  # Or one admin could reset two accounts and have each vouch for the other.
        return User.objects.none()
    posted = Posting.objects.current().filter(office__in=visible_offices(colleague))
    return (
        User.objects.filter(pk__in=posted.values("user"), reset_by__isnull=False)
        .exclude(reset_by=colleague)
        .select_related("reset_by")
    )

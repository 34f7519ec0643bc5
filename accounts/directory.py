"""Reading people and offices, for those who manage them."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from accounts.models import APPROVING_ROLES, Office, Posting, PostingQuerySet, Proposal, Role, User
from accounts.names import name_key
from accounts.second_person import hands_on
from accounts.selectors import administered_offices, visible_offices


def people_of(offices: QuerySet[Office]) -> QuerySet[User]:
    """Everyone who is, was or will be posted in one of the offices."""
    return User.objects.filter(pk__in=Posting.objects.filter(office__in=offices).values("user"))


def namesakes(person: User, offices: QuerySet[Office]) -> list[User]:
    """Other accounts of these offices that bear the person's name."""
    key = name_key(str(person))
    return [other for other in people_of(offices).exclude(pk=person.pk) if name_key(str(other)) == key]


def postings_in(offices: QuerySet[Office]) -> PostingQuerySet:
    return (
        Posting.objects.filter(office__in=offices)
        .select_related("user", "office__parent__parent")  # For the titles of posts.
        .defer("office__emblem", "office__parent__emblem", "office__parent__parent__emblem")
        .order_by("-start", "-pk")
    )


def proposal_for(posting: Posting) -> Proposal | None:
    """What a posting that is not yet in effect waits on."""
    if posting.pk and posting.confirmed:
        return None
    about = Proposal.objects.filter(person=posting.user, office=posting.office, details__role=posting.role)
    return about.filter(status=Proposal.Status.WAITING).order_by("pk").last()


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
    """Those whose account an admin could be using, and for whom this colleague may vouch."""
    if colleague.reset_by_id:  # Or one admin could reset two accounts and have each vouch for the other.
        return User.objects.none()
    posted = Posting.objects.current().filter(office__in=visible_offices(colleague))
    unchecked = User.objects.filter(~Q(reset_by=None) | ~Q(introduced_by=None), pk__in=posted.values("user"))
    unchecked = unchecked.exclude(pk=colleague.pk).select_related("reset_by", "introduced_by")
    return unchecked.filter(pk__in=[person.pk for person in unchecked if vouching_clears(colleague, person)])


def vouching_clears(colleague: User, person: User) -> list[str]:
    """Which of the person's `reset_by` and `introduced_by` the colleague's word is good for."""
    cleared = []
    if person.introduced_by and hands_on(person.introduced_by).isdisjoint(hands_on(colleague)):
        cleared.append("introduced_by")
    if person.reset_by and colleague.pk not in (admin := hands_on(person.reset_by)):
        signing = Posting.objects.current().filter(role__in=APPROVING_ROLES)
        theirs, ours = (
            set(signing.filter(user=one).values_list("office", flat=True)) for one in (person, colleague)
        )
        # One admin founds a division, but nobody is added to its officers unseen.
        if admin.isdisjoint(hands_on(colleague)) or (theirs and theirs <= ours):
            cleared.append("reset_by")
    return cleared

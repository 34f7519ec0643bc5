"""Who may see and do what."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from accounts.models import Office, Posting, Role, User


def user_of(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def visible_offices(user: User) -> QuerySet[Office]:
    """The offices where the user is posted today, and those under them."""
    return offices_under(Posting.objects.current().filter(user=user))


def administered_offices(user: User) -> QuerySet[Office]:
    """The offices where the user is an admin today, and those under them."""
    return offices_under(Posting.objects.current().filter(user=user, role=Role.ADMIN))


def own_office_id(admin: User) -> int:
    """The first office that an admin keeps, which stands for them all."""
    return min(administered_offices(admin).values_list("pk", flat=True), default=0)


def offices_under(postings: QuerySet[Posting]) -> QuerySet[Office]:
    posted = postings.values("office")
    return Office.objects.filter(Q(pk__in=posted) | Q(parent__in=posted) | Q(parent__parent__in=posted))


def divisions_served(user: User, *roles: str) -> QuerySet[Office]:
    """The divisions in which the user holds one of the roles today."""
    posted = Posting.objects.current().filter(user=user, role__in=roles).values("office")
    return Office.objects.filter(pk__in=posted, kind=Office.Kind.DIVISION)


def roles_in(user: User, office: Office) -> set[str]:
    """Roles held today in that very office: a posting above it only reads, unless it is the SE's."""
    return set(Posting.objects.current().serving(office).filter(user=user).values_list("role", flat=True))


def require_role(user: User, office: Office, *roles: str) -> None:
    if not roles_in(user, office).intersection(roles):
        names = _(" or ").join(office.title_of(role) for role in roles)
        raise PermissionDenied(
            _("Only the %(role)s of %(office)s can do this.") % {"role": names, "office": office}
        )


def is_admin(user: User) -> bool:
    return Posting.objects.current().filter(user=user, role=Role.ADMIN).exists()


def require_admin(user: User) -> None:
    if not is_admin(user):
        raise PermissionDenied(_("Only an admin can do this."))


def require_admin_of(user: User, office: Office) -> None:
    over_it = Q(office=office) | Q(office__children=office) | Q(office__children__children=office)
    if not Posting.objects.current().filter(over_it, user=user, role=Role.ADMIN).exists():
        raise PermissionDenied(_("Only an admin of %(office)s can do this.") % {"office": office})


def require_vouched(user: User) -> None:
    """Guards a new signing key or certificate: an admin who resets a password could be the one signed in."""
    if User.objects.filter(pk=user.pk).exclude(reset_by=None).exists():
        raise PermissionDenied(
            _(
                "An admin reset your password. Before you set up a new signature, ask a colleague other "
                "than that admin to open their own profile page and vouch for you."
            )
        )

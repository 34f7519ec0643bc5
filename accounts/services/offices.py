"""The tree of offices: departments, their circles, and the divisions under either."""

import hashlib
import io

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from accounts.audit import log, save_record
from accounts.directory import is_senior_admin
from accounts.models import APPROVING_ROLES, Office, Posting, Role, User
from accounts.names import name_key
from accounts.second_person import has_had_engineer
from accounts.selectors import require_admin_of
from accounts.services.locking import lock_people
from accounts.services.postings import require_an_admin_remains

EMBLEM_PIXELS = 400
MAX_MEGAPIXELS = 25
TITLED_ROLES = [role.value for role in (Role.CLERK, *APPROVING_ROLES)]


@transaction.atomic
def add_office(*, office: Office, by: User) -> Office:
    """Whoever adds an office at the top of the tree becomes its admin."""
    lock_people()
    if office.parent:
        require_admin_of(by, office.parent)
    elif not is_senior_admin(by):
        raise ValidationError({"parent": _("Choose the office that it comes under.")})
    _check(office)
    save_record(office, by=by, office=office)
    if not office.parent:
        posting = Posting(user=by, office=office, role=Role.ADMIN, start=timezone.localdate())
        save_record(posting, by=by, office=office, part_of=by, action="posted")
    return office


@transaction.atomic
def edit_office(*, office: Office, by: User) -> None:
    lock_people()
    require_admin_of(by, office)
    stored = Office.objects.get(pk=office.pk)
    if office.kind != stored.kind:
        raise PermissionDenied(_("An office's kind cannot change."))
    moved = office.parent != stored.parent
    if moved:  # A move changes who reads the office's contracts.
        for above in filter(None, (stored.parent, office.parent)):
            require_admin_of(by, above)
        _require_known_superintendent(office)
    _check(office)
    office.emblem, office.titles = stored.emblem, stored.titles
    save_record(office, by=by, office=office)
    if moved:
        require_an_admin_remains(office)


@transaction.atomic
def set_emblem(*, office: Office, picture: bytes | None, by: User) -> None:
    """None removes it. Bills already submitted keep the emblem that they were sealed with."""
    require_admin_of(by, office)
    emblem = b"" if picture is None else _as_png(picture)
    Office.objects.filter(pk=office.pk).update(emblem=emblem)
    change = ("emblem (SHA-256)", _fingerprint(bytes(office.emblem)), _fingerprint(emblem))
    log(office, "emblem changed" if emblem else "emblem removed", by=by, office=office, changes=[change])


@transaction.atomic
def set_titles(*, office: Office, titles: dict[str, str], by: User) -> None:
    """By role; a blank one is the usual title. Bills and steps already made keep theirs."""
    require_admin_of(by, office)
    office.titles = {
        role: " ".join(titles[role].split()) for role in TITLED_ROLES if titles.get(role, "").strip()
    }
    for role, title in office.titles.items():
        others = (
            name for other in Role if other != role for name in (str(other.label), office.title_of(other))
        )
        if name_key(title) in map(name_key, others):
            raise ValidationError(
                {role: _("Another post has this title. A reader must be able to tell them apart.")}
            )
    save_record(office, by=by, office=office)


def _require_known_superintendent(office: Office) -> None:
    """A move gives the division a signer whom its EE never confirmed."""
    posted = Posting.objects.unfinished().filter(office=office.parent, role=Role.SE)
    if has_had_engineer(office) and (unknown := posted.exclude(user__introduced_by=None).first()):
        raise ValidationError(
            {
                "parent": _(
                    "%s could then sign this division's bills. A colleague must vouch for them first."
                )
                % unknown.user
            }
        )


def _check(office: Office) -> None:
    if Office.objects.filter(code__iexact=office.code).exclude(pk=office.pk).exists():
        raise ValidationError({"code": _("Another office has this code already.")})
    rank = Office.Kind.values.index
    if office.parent and rank(office.parent.kind) >= rank(office.kind):
        raise ValidationError(
            {"parent": _("A division comes under a circle or a department, and a circle under a department.")}
        )


def _as_png(picture: bytes) -> bytes:
    """Only the pixels are kept, so nothing else in the upload reaches a page or a PDF."""
    try:
        with Image.open(io.BytesIO(picture), formats=["PNG", "JPEG", "GIF", "WEBP", "BMP"]) as image:
            if image.width * image.height > MAX_MEGAPIXELS * 10**6:
                raise Image.DecompressionBombError
            pixels = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        message = _("The picture is larger than %s megapixels.") % MAX_MEGAPIXELS
        raise ValidationError({"picture": message}) from None
    except (OSError, ValueError, SyntaxError):
        raise ValidationError(
            {"picture": _("This is not a PNG or JPEG picture, or it is damaged.")}
        ) from None
    pixels.thumbnail((EMBLEM_PIXELS, EMBLEM_PIXELS))
    pixels.info.clear()
    png = io.BytesIO()
    pixels.save(png, "PNG")
    return png.getvalue()


def _fingerprint(emblem: bytes) -> str:
    return hashlib.sha256(emblem).hexdigest() if emblem else ""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, save_record
from accounts.models import Office, User
from accounts.selectors import require_admin_of
from accounts.services.locking import lock_people
from billing.chain import Chain, Post
from billing.models import DivisionChain
from billing.services.steps import required


@transaction.atomic
def set_chain(
    *,
    office: Office,
    chain: Chain,
    reason: str,
    by: User,
    replaces_joint_scrutiny: bool = False,
    version: int | None = None,
) -> None:
    """For bills submitted from now on. `version` is the one that the admin saw: 0 if there was none."""
    require_admin_of(by, office)
    lock_people()
    if chain.turns[-1:] != ((Post.EE,),):
        raise ValidationError(_("The Executive Engineer signs last, and alone."))
    if len(chain.roles) < sum(len(post.roles) for post in chain.posts):
        raise ValidationError(
            _("Name either the consultant in general, or the consultant's posts; not both.")
        )
    own = DivisionChain.objects.filter(office=office).first()
    if version is not None and version != (own.version if own else 0):
        raise StaleEdit
    own = own or DivisionChain(office=office)
    own.turns, own.replaces_joint_scrutiny = str(chain), replaces_joint_scrutiny
    own.reason = required(reason, "reason", _("Give the order or the reason."))
    save_record(own, by=by, office=office, part_of=office)

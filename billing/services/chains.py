from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.audit import StaleEdit, save_record
from accounts.models import Office, Proposal, User
from accounts.second_person import has_had_engineer
from accounts.selectors import require_admin_of
from accounts.services.locking import lock_people
from accounts.services.proposals import propose
from billing.chain import Chain, Post
from billing.models import DivisionChain
from billing.selectors.chains import chains_of
from billing.services.steps import required

CHAIN = "chain"


@transaction.atomic
def set_chain(
    *,
    office: Office,
    chain: Chain,
    reason: str,
    by: User,
    replaces_joint_scrutiny: bool = False,
    version: int | None = None,
    two_people: bool = False,
) -> Proposal | None:
    """For bills submitted from now on. `version` is the one that the admin saw: 0 if there was none.

    With `two_people`, as from the pages, dropping a signature waits once the division has had an EE.
    """
    require_admin_of(by, office)
    lock_people()
    ending = ((Post.EE,), (Post.SE,)) if Post.SE in chain.posts else ((Post.EE,),)
    if chain.turns[-len(ending) :] != ending:
        raise ValidationError(
            _("The Executive Engineer signs last, and alone. Only a Superintending Engineer may follow.")
        )
    if len(chain.roles) < sum(len(post.roles) for post in chain.posts):
        raise ValidationError(
            _("Name either the consultant in general, or the consultant's posts; not both.")
        )
    own = DivisionChain.objects.filter(office=office).first()
    if version is not None and version != (own.version if own else 0):
        raise StaleEdit
    before, seen = chains_of(own), own.version if own else 0
    own = own or DivisionChain(office=office)
    own.turns, own.replaces_joint_scrutiny = str(chain), replaces_joint_scrutiny
    own.reason = required(reason, "reason", _("Give the order or the reason."))
    pairs = list(zip(before, chains_of(own), strict=True))
    dropped = dict.fromkeys(post.title_in(office) for old, new in pairs for post in new.dropped_from(old))
    if two_people and dropped and has_had_engineer(office):
        details = {name: getattr(own, name) for name in ("turns", "replaces_joint_scrutiny", "reason")}
        words = [[one.as_titled_in(office) for one in pair] for pair in pairs]
        details |= {"version": seen, "dropped": list(dropped), "chains": words}
        title = _("Shorten the chain of %s") % office
        return propose(kind=CHAIN, title=title, office=office, details=details, by=by)
    save_record(own, by=by, office=office, part_of=office)
    return None

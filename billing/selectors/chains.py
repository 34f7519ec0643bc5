"""Whose turn it is."""

from typing import NamedTuple

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from accounts.models import Office, Posting, User
from accounts.selectors import require_role
from billing.chain import JOINT_SCRUTINY, USUAL, Chain, Post
from billing.models import Bill, DivisionChain, State, Step
from contracts.models import Contract


class Turn(NamedTuple):
    post: Post
    posting: Posting


def chain_for(contract: Contract) -> Chain:
    """The chain that a bill submitted today would keep."""
    usual, joint = chains_of(DivisionChain.objects.filter(office=contract.office_id).first())
    return joint if contract.rules.joint_scrutiny else usual


def chains_of(own: DivisionChain | None) -> tuple[Chain, Chain]:
    """A division's chain, and its chain under circular 40."""
    usual = Chain.parse(own.turns) if own else USUAL
    return usual, usual if own and own.replaces_joint_scrutiny else JOINT_SCRUTINY


def signed_by(bill: Bill) -> dict[str, int]:
    """The user's id for each post that has signed."""
    return dict(bill.steps.filter(kind=Step.Kind.SIGNED).values_list("post", "by"))


def holders(office: Office, roles: list[str]) -> list[Posting]:
    """Substantive postings first."""
    postings = Posting.objects.current().serving(office).filter(role__in=roles)
    return list(postings.select_related("user").order_by("acting", "pk"))


def vacant_posts(office: Office, chain: Chain, signed: dict[str, int]) -> list[Post]:
    """Posts for which nobody is left to sign, since one person signs a bill only once."""
    postings = [p for p in holders(office, chain.roles) if p.user_id not in signed.values()]
    taken: dict[int, Post] = {}

    def fill(post: Post, tried: set[int]) -> bool:
        for user in (posting.user_id for posting in postings if posting.role in post.roles):
            if user not in tried:
                tried.add(user)
                if user not in taken or fill(taken[user], tried):
                    taken[user] = post
                    return True
        return False

    return [post for post in chain.posts if post not in signed and not fill(post, set())]


def turns_of(bill: Bill, user: User) -> list[Turn]:
    """The posts for which the user may sign now. Raises, saying why, if there is none."""
    require_in_approval(bill)
    require_role(user, bill.office, *bill.chain.roles)
    signed = signed_by(bill)
    if user.pk in signed.values():
        raise ValidationError(_("You have signed this bill already. No one signs a bill twice."))
    if bill.steps.filter(kind=Step.Kind.SUBMITTED, by=user).exists():
        raise ValidationError(_("You submitted this bill, so someone else must sign it."))
    due = bill.chain.due(signed)
    own = [posting for posting in holders(bill.office, bill.chain.roles) if posting.user_id == user.pk]
    turns = {post: Turn(post, p) for p in reversed(own) for post in due if p.role in post.roles}
    if not turns:
        names = ", ".join(post.title_in(bill.office) for post in due)
        raise PermissionDenied(_("It is not your turn. This bill is waiting for: %s.") % names)
    return sorted(turns.values(), key=lambda turn: own.index(turn.posting))


def require_in_approval(bill: Bill) -> None:
    if bill.state != State.SUBMITTED:
        raise ValidationError(_("This bill is not in approval. Its state is: %s.") % bill.get_state_display())

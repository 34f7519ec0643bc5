"""What a bill's signers certify, in the division's words or the usual ones."""

from typing import NamedTuple

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from billing.chain import Chain, Post
from billing.documents.particulars import Certificate
from billing.engine import Statement
from billing.models import CertificateWording
from contracts.clauses.timeline import TimeStatus

ACCEPTANCE, FURTHER = "acceptance", "further"
GIVERS = [post for post in Post if post not in (Post.DSC_ENGINEER, Post.DSC_MANAGER)]  # DSC stands for both.


class Wording(NamedTuple):
    label: StrOrPromise
    text: str
    post: str


USUAL_WORDINGS = {
    "quantities": Wording(
        _("Quantities"),
        "The values of work and the quantities in this bill agree with the measurement books "
        "and the RA bills.",
        Post.AEN,
    ),
    "indices": Wording(
        _("Indices and prices"),
        "The indices and prices in this bill have been verified with the publications that it names.",
        Post.DSC,
    ),
    "not_paid_before": Wording(
        _("Not paid before"),
        "The amount of this bill has not been paid or recovered before, and all previous bills "
        "have been taken into account.",
        Post.ACCOUNTANT,
    ),
    "in_time": Wording(
        _("Time"),
        "The work was done within the contract period or a sanctioned extension of time.",
        Post.EE,
    ),
    FURTHER: Wording(_("A further certificate"), "", Post.EE),
    ACCEPTANCE: Wording(
        _("The contractor's acceptance"),
        "I accept the values of work, the quantities, the figures and the amount of this bill. "
        "I have not claimed this amount in any other bill.",
        "",
    ),
}


def wordings_of(office_id: int) -> dict[str, Wording]:
    found = dict(USUAL_WORDINGS)
    for own in CertificateWording.objects.filter(office=office_id, key__in=found):
        found[own.key] = found[own.key]._replace(text=own.text, post=own.post)
    return found


def certificates_for(office_id: int, chain: Chain, statement: Statement) -> tuple[list[Certificate], str]:
    """The officers' certificates, and the contractor's acceptance."""
    wordings = wordings_of(office_id)
    acceptance = wordings.pop(ACCEPTANCE).text
    # Whatever the wording, nobody is made to certify what the bill itself contradicts.
    exceptions = {
        "in_time": any(one.standing == TimeStatus.LATE for one in statement.lines)
        and (
            "The exception is the work marked “delayed” in the sheets, which is treated as the clause "
            "directs."
        ),
        "indices": statement.provisional and "Those marked * are provisional.",
    }
    return [
        Certificate(text=f"{one.text} {exceptions.get(key) or ''}".strip(), fields=_givers(one.post, chain))
        for key, one in wordings.items()
        if one.text
    ], acceptance


def _givers(post: str, chain: Chain) -> list[str]:
    """The EE gives the certificates of a post that the chain lacks."""
    roles = set(Post(post).roles)
    return [one.value for one in chain.posts if roles.intersection(one.roles)] or [Post.EE.value]

"""Signing or returning a bill. A signature and the step that it records commit together."""

from datetime import datetime, timedelta
from functools import partial

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import APPROVING_ROLES, Role, User
from accounts.selectors import require_role
from billing.chain import roles_of
from billing.hashing import sha256
from billing.models import Bill, SigningKey, State, Step, TimestampServer
from billing.selectors.bills import sealed_pdf
from billing.selectors.chains import Turn, require_in_approval, signed_by, turns_of
from billing.selectors.keys import usable_key
from billing.selectors.trust import timestamp_url, why_distrusted
from billing.services.keys import unlock
from billing.services.steps import add_step, lock_bill, posting_of, require_sound, required, this_second
from billing.signing.certificates import OFFICER_UNIT, Identity, common_name, issue, new_authority
from billing.signing.signature import BadSignature, NoTimestamp, Signature
from common.clock import require_right_clock
from common.money import ZERO
from contracts.models import ContractState

CLOCK_ERROR = timedelta(days=1)  # Allowed to the PC that a token is in.


def sign_bill(*, bill: Bill, passphrase: str, by: User, post: str = "", remarks: str = "") -> Step:
    """`post` chooses, for one who holds two posts whose turn it is."""
    _begin(bill, by)
    _turn(turns_of(bill, by), post)
    key, officer = unlock(by, passphrase)
    # Signed outside the lock, which must not wait for a timestamp server. Others may sign meanwhile.
    for _attempt in bill.chain.posts:
        bill.refresh_from_db()
        head, turn, before, at = bill.head, _turn(turns_of(bill, by), post), _pdf_to_sign(bill), this_second()
        pdf, note = _signed(before, turn, officer, at)
        require_sound(pdf)
        with transaction.atomic():
            state = lock_bill(bill)
            turn = _turn(turns_of(bill, by), turn.post if bill.head == head else post)
            if bill.head == head:
                return _record(bill, state, turn, key, before, pdf, at, f"{remarks} {note}")
    raise ValidationError(_("Others were signing this bill at the same moment. Sign it again."))


def sign_with_token(*, bill: Bill, pdf: bytes, by: User, remarks: str = "") -> Step:
    """Accept our own file with one more signature: in the officer's field, from their certificate."""
    _begin(bill, by)
    head, turns, before = bill.head, turns_of(bill, by), _pdf_to_sign(bill)
    key = usable_key(by, SigningKey.Kind.TOKEN)
    if key is None:
        raise ValidationError(_("Register your token's certificate first."), code="no_key")
    signature = _new_signature(before, pdf, bill)
    if signature.certificate != key.certificate:
        raise ValidationError(
            _("The file was signed with a certificate (of %s) other than the one that you registered.")
            % common_name(signature.certificate.subject)
        )
    if fault := why_distrusted(signature.certificate, signature.others):
        raise ValidationError(fault)
    if signature.field not in [turn.post for turn in turns]:
        raise ValidationError(
            _("The signature is in the wrong place. Sign in the box of the %s.")
            % turns[0].post.title_in(bill.office)
        )
    _rehearse_the_rest(bill, pdf, signature)
    with transaction.atomic():
        state = lock_bill(bill)
        turn = _turn(turns_of(bill, by), signature.field)
        if bill.head != head:
            raise _out_of_date()
        return _record(bill, state, turn, key, before, pdf, this_second(), remarks)


@transaction.atomic
def return_bill(*, bill: Bill, remarks: str, by: User) -> Step:
    """Any officer in the chain may, whether or not it is their turn."""
    require_role(by, bill.office, *APPROVING_ROLES)
    lock_bill(bill)
    require_in_approval(bill)
    posting = posting_of(by, bill, *bill.chain.roles)
    remarks = required(remarks, "remarks", _("Say what is to be corrected."))
    return add_step(
        bill, Step.Kind.RETURNED, posting, state=State.RETURNED, waiting=[Role.CLERK], remarks=remarks
    )


def _begin(bill: Bill, by: User) -> None:
    require_role(by, bill.office, *APPROVING_ROLES)
    require_right_clock()
    bill.refresh_from_db()


def _turn(turns: list[Turn], post: str) -> Turn:
    for turn in turns:
        if post in ("", turn.post):
            return turn
    raise PermissionDenied(_("You cannot sign for that post now."))


def _pdf_to_sign(bill: Bill) -> bytes:
    pdf = sealed_pdf(bill)
    if not bill.steps.filter(pdf_sha256=sha256(pdf)).exists():
        raise ValidationError(_("The stored PDF is damaged. Ask the admin to run check_ledger."))
    return pdf


def _signed(before: bytes, turn: Turn, officer: Identity, at: datetime) -> tuple[bytes, str]:
    """The file, and a note for the step. A timestamp server that fails does not stop the bill."""
    from billing.signing.pades import sign

    signing = partial(
        sign, before, turn.post.value, officer, str(turn.posting.user), turn.posting.designation, at
    )
    if not (url := timestamp_url()):
        return signing(), ""
    try:
        pdf, fault = signing(url), ""
    except NoTimestamp as failure:
        pdf, fault = signing(), str(failure)
    TimestampServer.objects.exclude(fault=fault).update(fault=fault)
    return pdf, fault and _("Signed without a timestamp. %s") % fault


def _rehearse_the_rest(bill: Bill, pdf: bytes, signature: Signature) -> None:
    """Fill the other boxes with a throwaway key: whatever a program wrote, the bill must verify."""
    from billing.signing.inspection import signatures_in
    from billing.signing.pades import sign

    now, signed = this_second(), [*signed_by(bill), signature.field]
    trial, rest = (
        issue(new_authority(now), "Trial", OFFICER_UNIT, now),
        [p for p in bill.chain.posts if p not in signed],
    )
    try:
        for post in rest:
            pdf = sign(pdf, post.value, trial, "Trial", "Trial", now)
        if rest:
            signatures_in(pdf)
    except Exception:  # Another program's file can fail anywhere in the writer.
        raise ValidationError(
            _("Nobody could sign this file after you. Download the bill again, and only sign in your box.")
        ) from None


def _out_of_date() -> ValidationError:
    return ValidationError(
        _(
            "This is not the latest copy of the bill, with one signature added. "
            "Someone may have signed since "
            "you downloaded it, or your program rewrote the file. Download it again, sign, and upload."
        )
    )


def _new_signature(before: bytes, pdf: bytes, bill: Bill) -> Signature:
    from billing.signing.inspection import require_room_to_sign, signatures_in

    if pdf == before:
        raise ValidationError(_("This file has no new signature. Upload the copy that you signed."))
    if not pdf.startswith(before):
        raise _out_of_date()
    try:
        require_room_to_sign(before, pdf)
        added = [signature for signature in signatures_in(pdf) if signature.length > len(before)]
    except BadSignature as fault:
        raise ValidationError(str(fault)) from None
    if len(added) != 1:
        raise ValidationError(_("The file must have exactly one new signature; it has %s.") % len(added))
    if not min(bill.since, this_second()) - CLOCK_ERROR <= added[0].at <= this_second() + CLOCK_ERROR:
        raise ValidationError(_("The signature's date is wrong. Set your computer's clock, and sign again."))
    return added[0]


def _record(
    bill: Bill,
    state: ContractState,
    turn: Turn,
    key: SigningKey,
    before: bytes,
    pdf: bytes,
    at: datetime,
    remarks: str,
) -> Step:
    due = bill.chain.due([*signed_by(bill), turn.post])
    if bill.final and not due:
        state.closed = True
        state.save()
    return add_step(
        bill,
        Step.Kind.SIGNED,
        turn.posting,
        state=State.SUBMITTED if due else State.APPROVED,
        waiting=roles_of(due) or [Role.EE],
        outstanding=ZERO if due else abs(bill.net_with_gst),
        pdf=pdf,
        pdf_before=before,
        at=at,
        post=turn.post.value,
        key=key,
        remarks=remarks.strip(),
    )

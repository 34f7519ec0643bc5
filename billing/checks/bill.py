"""Re-verifying one stored bill: its hashes, its signatures and its sums."""

from collections.abc import Iterator
from decimal import Decimal

from cryptography import x509
from django.db.models import Q

from billing.checks.file import check_file
from billing.checks.settlement import settlement_faults
from billing.hashing import FOLLOWS_STEP, bill_mark, first_hash, sha256, step_hash
from billing.models import APPROVED_STATES, Bill, PdfPart, Seal, SigningKey, State, Step, StepSignature
from billing.selectors.bills import set_offs_against
from billing.signing.certificates import fingerprint, issued_by_any
from billing.signing.detached import hash_is_signed
from billing.signing.signature import Signature
from common.money import ZERO, rupees


def bill_faults(bill: Bill, ours: list[x509.Certificate], *, keyed: bool) -> list[str]:
    """`keyed`: whether we have the secret key that made the marks."""
    steps, seal = list(bill.steps.select_related("key")), Seal.objects.filter(bill=bill).first()
    if bill.is_draft:
        return ["it is marked as a draft, but was submitted"] if steps or seal else []
    if not steps:
        return ["its steps are missing"]
    faults = list(_chain_faults(bill, seal, steps, keyed))
    if seal:
        faults += [
            *_file_faults(seal, steps, ours),
            *_turn_faults(bill, steps),
            *_sum_faults(bill, seal, steps),
            *_step_signature_faults(steps, ours),
            *_void_faults(steps),
            *_set_off_faults(bill, steps),
            *settlement_faults(steps),
        ]
    elif bill.state != State.CANCELLED:
        faults.append("its seal is missing")
    return faults


def _chain_faults(bill: Bill, seal: Seal | None, steps: list[Step], keyed: bool) -> Iterator[str]:
    previous = first_hash(bill, seal)
    for position, step in enumerate(steps, 1):
        if step.position != position:
            yield f"step {position} is missing"
            break
        if step.hash != step_hash(previous, step):
            what = (
                "the bill, its seal or its first step" if position == 1 else f"step {position} ({step.kind})"
            )
            yield f"{what} was changed: the hash does not match"
        previous = step.hash
    if any(getattr(bill, ours) != getattr(steps[-1], theirs) for ours, theirs in FOLLOWS_STEP.items()):
        yield "its state is not that of its last step: one was changed, or a step was added or removed"
    elif keyed and bill.mark != bill_mark(bill):
        yield "its last step was removed, or its steps were rewritten"


def _file_faults(seal: Seal, steps: list[Step], ours: list[x509.Certificate]) -> Iterator[str]:
    parts = dict(PdfPart.objects.filter(step__bill=seal.bill_id).values_list("step", "content"))
    pdf, signing = b"", [step for step in steps if step.pdf_sha256]
    for step in signing:
        pdf += parts.pop(step.pk, b"")
        if sha256(pdf) != step.pdf_sha256:
            yield f"its stored PDF was changed, at step {step.position}"
            return
    if parts:
        yield "something was added to its stored PDF"
    report = check_file(pdf)
    yield from (f"its PDF: {fault}" for fault in report.faults)
    if report.faults:
        return
    if (report.case_json, report.paper_json) != (seal.case_json, seal.paper_json):
        yield "its sealed case or particulars are not those inside its PDF"
    if not issued_by_any(report.signatures[0].certificate, ours):
        yield "its seal was not issued by this installation's authority"
    if len(report.signatures) != len(signing):
        yield "its PDF and its steps have different numbers of signatures"
    for step, signature in zip(signing[1:], report.signatures[1:], strict=False):
        if not _is_signature_of(step, signature, ours):
            yield f"the signature at step {step.position} is not from the registered key of {step.name}"


def _is_signature_of(step: Step, signature: Signature, ours: list[x509.Certificate]) -> bool:
    key = step.key
    if not key or (key.user_id, key.certificate, step.post) != (
        step.by_id,
        signature.certificate,
        signature.field,
    ):
        return False
    issued_here = issued_by_any(key.certificate, ours)
    return key.fingerprint == fingerprint(key.certificate) and issued_here == (
        key.kind == SigningKey.Kind.KEY
    )


def _turn_faults(bill: Bill, steps: list[Step]) -> Iterator[str]:
    signed: dict[str, int] = {}
    for step in steps:
        if step.kind == Step.Kind.SIGNED:
            if step.post not in bill.chain.due(signed) or step.by_id in signed.values():
                yield f"{step.name} signed out of turn, or twice"
            signed[step.post] = step.by_id
    if (bill.is_approved or bill.is_void) and bill.chain.due(signed):
        yield "it is marked as approved without every signature"


def _step_signature_faults(steps: list[Step], ours: list[x509.Certificate]) -> Iterator[str]:
    """A void is always signed. A sanction or a voucher is, if it names a key: the release's do not."""
    signatures = dict(StepSignature.objects.filter(step__in=steps).values_list("step", "value"))
    for step in steps:
        key, voids = step.key, _voids(step)
        if (voids or (key and not step.pdf_sha256)) and not (
            key
            and key.user_id == step.by_id
            and issued_by_any(key.certificate, ours)
            and hash_is_signed(step.hash, bytes(signatures.get(step.pk, b"")), key.certificate)
        ):
            what = "its voiding" if voids else f"step {step.position} ({step.kind})"
            yield f"{what} is not signed with the registered key of {step.name}"


def _voids(step: Step) -> bool:
    return step.kind == Step.Kind.VOIDED or step.state == State.VOID


def _void_faults(steps: list[Step]) -> Iterator[str]:
    for place, step in enumerate(steps):
        if not _voids(step):
            continue
        if step != steps[-1] or sum((one.amount for one in steps[:place]), ZERO) != 0:
            yield "it is void, but money moved on it, or a step followed its voiding"


def _set_off_faults(bill: Bill, steps: list[Step]) -> Iterator[str]:
    for number in sorted({step.reference for step in steps if step.kind == Step.Kind.SET_OFF}):
        other = Bill.objects.approved().filter(contract=bill.contract_id, number=number).first()
        opposite = set_offs_against(other, bill.number) if other and other.net * bill.net < 0 else []
        ours = set_offs_against(bill, number)
        if [(s.amount, s.dated) for s in ours] != [(s.amount, s.dated) for s in opposite]:
            yield f"its set-off against {number} is not the same on that bill"


def _sum_faults(bill: Bill, seal: Seal, steps: list[Step]) -> Iterator[str]:
    particulars, statement = seal.particulars, seal.statement
    deducted = Q(state__in=APPROVED_STATES)
    if not (bill.is_approved or bill.state == State.SUBMITTED):  # It may deduct a bill voided since.
        deducted |= Q(pk__in=Step.objects.filter(kind=Step.Kind.VOIDED, pk__gt=steps[0].pk).values("bill"))
    before = Bill.objects.filter(deducted, contract=bill.contract_id, pk__lt=bill.pk)
    earlier = list(before.order_by("pk").values_list("number", "net"))
    if earlier != [(one.number, one.net) for one in particulars.earlier]:
        subtracted = ", ".join(one.number for one in particulars.earlier) or "none"
        yield f"the earlier bills that it subtracts ({subtracted}) are not as the ledger has them"
    if (bill.number, bill.revision, bill.through) != (
        particulars.number,
        particulars.revision,
        seal.case.through,
    ):
        yield "its number or cut-off is not the sealed one"
    settled = sum((step.amount for step in steps), ZERO)
    sums: dict[str, tuple[Decimal | None, Decimal]] = {
        "total": (statement.total, sum((line.amount for line in statement.lines), ZERO)),
        "amount up to date": (bill.up_to_date, statement.up_to_date),
        "net amount": (bill.net, statement.up_to_date - particulars.previous),
        "GST": (bill.gst, particulars.gst),
        "balance": (bill.outstanding, abs(particulars.net_with_gst) - settled if bill.is_approved else ZERO),
    }
    for name, (stored, right) in sums.items():
        if stored != right:
            yield f"its {name} is {rupees(stored or ZERO)}, and should be {rupees(right)}"
    if abs(particulars.rounding) > 1:
        yield "its new work and its changes do not add up to its amount"

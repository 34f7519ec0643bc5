"""Re-verifying a bill's sanction orders and its vouchers' deductions."""

from collections.abc import Iterator

from billing.hashing import sha256
from billing.models import SanctionOrder, Step
from billing.signing.signature import BadSignature


def settlement_faults(steps: list[Step]) -> Iterator[str]:
    orders = dict(SanctionOrder.objects.filter(step__in=steps).values_list("step", "content"))
    for step in steps:
        order = bytes(orders.get(step.pk, b""))
        if (sha256(order) if order else "") != step.order_sha256:
            yield f"its sanction order at step {step.position} was changed, added or removed"
        elif order and not _is_signed_by(order, step):
            yield f"its sanction order is not signed with the registered key of {step.name}"
        if step.memorandum and step.memorandum.gross != step.amount:
            yield f"the deductions at step {step.position} are not from that voucher's amount"


def _is_signed_by(order: bytes, step: Step) -> bool:
    from billing.signing.inspection import signatures_in

    try:
        last = signatures_in(order)[-1]
    except BadSignature:
        return False
    return bool(step.key and (step.key.user_id, step.key.certificate) == (step.by_id, last.certificate))

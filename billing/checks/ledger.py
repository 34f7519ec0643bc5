"""Re-verifying every bill, and that none is missing."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from django.core.exceptions import ValidationError
from django.db.models import Count, Max

from accounts.audit import key_of
from accounts.models import AuditEntry
from billing.checks.bill import bill_faults
from billing.hashing import series_mark
from billing.models import Authority, Bill, NumberSeries, State, Step
from billing.selectors.keys import unlocked
from contracts.models import ContractState

Check = Callable[[], list[str]]


def ledger_faults() -> Iterator[str]:
    """Each names its bill. People may be at work meanwhile."""
    authority, keyed = Authority.objects.first(), True
    try:
        identity = unlocked(authority) if authority else None
        if identity and identity.key.public_key() != identity.certificate.public_key():
            yield "The signing authority's certificate was replaced."
    except ValidationError as refusal:
        keyed = False
        yield from refusal.messages
    for pk in Bill.objects.order_by("pk").values_list("pk", flat=True):
        yield from _lasting(partial(_faults_of, pk, keyed))
    yield from _lasting(lambda: list(_series_faults(keyed)))
    yield from _lasting(lambda: list(_trail_faults()))
    yield from _lasting(lambda: list(_closing_faults()))


def _lasting(check: Check) -> list[str]:
    """A step that commits between two of our queries looks like a fault, but only once."""
    faults = check()
    for _ in range(2):
        if faults:
            again = check()
            faults = [fault for fault in faults if fault in again]
    return faults


def _faults_of(pk: int, keyed: bool) -> list[str]:
    name = Bill.objects.filter(pk=pk).values_list("number", "revision").first()
    if name is None:
        return []  # A draft, deleted just now.
    label = (name[0] or f"Bill #{pk}") + (f" (revision {name[1]})" if name[1] != 1 else "")
    if logged := AuditEntry.objects.filter(record=key_of(Bill(pk=pk)), action=Step.Kind.SUBMITTED).first():
        label = label if logged.title == label else f"{logged.title}, now {label}"
    try:
        authority = Authority.objects.first()
        faults = bill_faults(
            Bill.objects.get(pk=pk), authority.certificate if authority else None, keyed=keyed
        )
    except Exception as failure:  # A changed record can fail to load in any way.
        faults = [f"its record cannot be read ({type(failure).__name__})"]
    return [f"{label}: {fault.rstrip('.')}." for fault in faults]


def _series_faults(keyed: bool) -> Iterator[str]:
    held: dict[tuple[int, str], dict[int, list[int]]] = {}
    names = {}
    rows = Bill.objects.exclude(serial=None).order_by("revision")
    for office, year, serial, revision, number in rows.values_list(
        "office", "year", "serial", "revision", "number"
    ):
        held.setdefault((office, year), {}).setdefault(serial or 0, []).append(revision)
        names[office, year, serial] = number
    for series in NumberSeries.objects.select_related("office"):
        serials = held.pop((series.office_id, series.year), {})
        if keyed and series.mark != series_mark(series):
            yield f"{series.number(series.last + 1)}: the count of this series was changed."
            continue
        for serial in sorted({*range(1, series.last + 1), *serials}):
            revisions = serials.get(serial, [])
            name = names.get((series.office_id, series.year, serial)) or series.number(serial)
            if not revisions:
                yield f"{name}: the bill is missing from its series."
            elif not 0 < serial <= series.last:
                yield f"{name}: its series never gave out this number."
            elif revisions != list(range(1, len(revisions) + 1)):
                yield f"{name}: a revision is missing."
    for (office, year), serials in held.items():
        yield f"{names[office, year, max(serials)]}: its number series is missing."


def _trail_faults() -> Iterator[str]:
    """The audit trail is a second record of every step."""
    entries = AuditEntry.objects.filter(record__startswith=key_of(Bill(pk="")), action__in=Step.Kind.values)
    counts = Step.objects.values_list("bill").annotate(Count("pk")).order_by()
    stored = Counter({key_of(Bill(pk=pk)): count for pk, count in counts})
    bills = {key_of(Bill(pk=pk)) for pk in Bill.objects.values_list("pk", flat=True)}
    for record, count, title in entries.values_list("record").annotate(Count("pk"), Max("title")).order_by():
        if record not in bills:
            yield f"{title}: the audit trail has this bill, and the ledger does not."
        elif count > stored[record]:
            yield f"{title}: the audit trail has {count} steps, and the ledger {stored[record]}."


def _closing_faults() -> Iterator[str]:
    approved = Bill.objects.approved().order_by("pk").values_list("contract", "pk", "number", "final")
    latest = {contract: rest for contract, *rest in approved}
    reopened = set(Step.objects.filter(kind=Step.Kind.REOPENED).values_list("bill", flat=True))
    closed = set(ContractState.objects.filter(closed=True).values_list("contract", flat=True))
    for contract, (pk, number, final) in latest.items():
        if (contract in closed) != (final and pk not in reopened):
            yield f"{number}: its contract's account should be {'open' if contract in closed else 'closed'}."
    # A change of clause begins the contract's billing afresh, once no bill of it stands.
    unbilled = Bill.objects.filter(contract__state__billed=False).exclude(
        state__in=[State.DRAFT, State.CANCELLED, State.REPLACED, State.VOID]
    )
    for number in unbilled.values_list("number", flat=True):
        yield f"{number}: its contract is marked as never billed."

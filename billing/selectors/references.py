"""The papers behind a bill: measurement books, earlier vouchers, stored scans, and Tables 1 and 3."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import groupby

from django.db.models import Q

from billing.documents.particulars import Enclosed
from billing.engine import Statement
from billing.models import Bill, Step
from billing.selectors.bills import entries_in_force
from common.money import rupees
from common.periods import show_day
from contracts.models import Contract, Measurement
from contracts.selectors.plans import agreed_plan
from indices.models import Publication

FILE = ("file__name", "file__sha256")


def measurement_books(contract: Contract, ra_bills: Collection[str]) -> dict[str, str]:
    """By RA bill: "MB 12, pages 3–9, 14"."""
    rows = Measurement.objects.filter(bill__contract=contract).exclude(mb_number="", mb_page="")
    pages: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for bill, book, page in rows.values_list("bill__number", "mb_number", "mb_page").distinct().order_by():
        pages[bill][book].add(page)
    return {
        bill: "; ".join(_cited(book, pages[bill][book]) for book in sorted(pages[bill], key=_natural))
        for bill in ra_bills
        if bill in pages
    }


def _cited(book: str, pages: set[str]) -> str:
    numbers = sorted({int(page) for page in pages if page.isdecimal()})
    runs = [[page for _, page in run] for _, run in groupby(enumerate(numbers), lambda n: n[1] - n[0])]
    parts = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    parts += sorted((page for page in pages if page and not page.isdecimal()), key=_natural)
    name = book if book.upper().startswith("MB") else f"MB {book or '(not given)'}"
    listed = ", ".join(parts)
    return f"{name}, {'page' if listed.isdecimal() else 'pages'} {listed}" if parts else name


def _natural(text: str) -> list[int | str]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", text)]


def settlement_of(bill: Bill, steps: Iterable[Step]) -> str:
    """An approved bill's vouchers and set-offs, and what is left of it."""
    entries = entries_in_force(steps)
    words = {
        Step.Kind.PAID.value: "Paid {sum} by voucher {reference} of {day}.",
        Step.Kind.RECOVERED.value: "Recovered {sum} by voucher {reference} of {day}.",
        Step.Kind.SET_OFF.value: "Set off {sum} against bill {reference} on {day}.",
    }
    said = [
        words[step.kind].format(sum=rupees(step.amount), reference=step.reference, day=show_day(step.dated))
        for step in entries[1:]
        if step.dated
    ]
    if not entries:
        said.append("Not yet sanctioned.")
    if bill.outstanding:
        said.append(
            f"{rupees(bill.outstanding)} is still to be {'recovered' if bill.is_recovery else 'paid'}."
        )
    return " ".join(said) or "Closed as nil."


def table_subjects(contract: Contract, ra_bills: Collection[str]) -> dict[str, str]:
    """The names of the agreed plan's Tables 1 and the RA bills' Tables 3, by their subjects' keys."""
    plan = agreed_plan(contract)
    activities = plan.activities.values_list("pk", "number") if plan else []
    stored = dict(contract.running_bills.filter(opening=False).values_list("number", "pk"))
    return {
        **{f"table-1:{pk}": f"Table 1, activity {number}" for pk, number in activities},
        **{f"table-3:{stored[n]}": f"Table 3, RA bill {n}" for n in ra_bills if n in stored},
    }


def files_behind(
    contract: Contract, statement: Statement, ra_bills: Collection[str], until: Step | None = None
) -> list[Enclosed]:
    """Each file once. `until` leaves out those stored after a step."""
    then = Q(file__stored_at__lte=until.at.replace(microsecond=999_999)) if until else Q()
    found = list(contract.enclosures.filter(then).values_list("label", *FILE))
    if scans := list(contract.signed_scans.filter(then).order_by("pk").values_list("subject", *FILE)):
        names = table_subjects(contract, ra_bills) | {f"table-4:{contract.pk}": "Table 4"}
        if plan := agreed_plan(contract):
            names |= {f"table-2:{plan.pk}": "Table 2", f"plan:{plan.pk}": "The work plan"}
        latest = {subject: file for subject, *file in scans if subject in names}
        found += [(f"{names[subject]}, signed", name, digest) for subject, (name, digest) in latest.items()]
    imported = contract.running_bills.filter(then).exclude(file=None).values_list("number", *FILE)
    found += [(f"RA bill {number}", name, digest) for number, name, digest in imported if number in ra_bills]
    sources = {q.source.id: q.source.name for q in statement.quotes() if q.source and q.source.id}
    published = Publication.objects.filter(pk__in=sources).exclude(file=None).order_by("issued_on", "pk")
    found += [(sources[pk], name, digest) for pk, name, digest in published.values_list("pk", *FILE)]
    once: dict[str, Enclosed] = {}
    for title, name, digest in found:
        once.setdefault(digest, Enclosed(title=title, name=name, sha256=digest))
    return list(once.values())

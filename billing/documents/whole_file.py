"""The whole file of a submitted bill: its office note, and the ZIP that goes to Accounts."""

from base64 import b64encode
from io import BytesIO
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from django.utils import timezone
from django.utils.translation import gettext as _

from billing.documents.annexures import bills_to_date
from billing.documents.files import watermark_of, workbook_of
from billing.documents.particulars import Enclosed
from billing.documents.print_copy import combined, printable
from billing.documents.sanction_order import order_pdf
from billing.hashing import sha256
from billing.models import Bill, Step
from billing.selectors.bills import entries_in_force, revisions_of, sealed_pdf
from billing.selectors.deductions import memoranda_of
from billing.selectors.drafts import as_sealed
from billing.selectors.references import files_behind, settlement_of
from common.files import safe_name
from common.models import Attachment
from common.money import rupees
from common.pdf import render_pdf
from common.periods import show_day

ZIP = "application/zip"
MOST_BYTES_IN_A_REQUEST = 5 * 2**20  # Of scans. A larger file is made by the worker.
MOST_BYTES = 200 * 2**20


class Scan(NamedTuple):
    listed: Enclosed
    attachment_id: int | None  # None if it is not stored, or would take the ZIP past its limit.
    size: int


def scans_of(bill: Bill) -> list[Scan]:
    """Those named in the seal. An older seal names none: it has those that were stored by its day."""
    seal = bill.seal
    listed = seal.particulars.enclosed
    if listed is None:
        numbers = [one.number for one in bills_to_date(seal.case)]
        listed = files_behind(bill.contract, seal.statement, numbers, until=bill.steps.first())
    rows = Attachment.objects.filter(sha256__in=[one.sha256 for one in listed])
    stored = {digest: (pk, size) for digest, pk, size in rows.values_list("sha256", "pk", "size")}
    scans, room = [], MOST_BYTES
    for one in listed:
        pk, size = stored.get(one.sha256, (None, 0))
        scans.append(Scan(one, pk, size) if size <= room else Scan(one, None, 0))
        room -= scans[-1].size
    return scans


def is_long(bill: Bill) -> bool:
    priced, scans = as_sealed(bill), sum(scan.size for scan in scans_of(bill))
    return priced.is_long or priced.is_long_in_full or scans > MOST_BYTES_IN_A_REQUEST


def sanction_of(bill: Bill) -> Step | None:
    """None once it is reversed, or the bill is void."""
    return next(iter(entries_in_force(bill.steps.all())), None)


def notings_of(bill: Bill) -> list[Step]:
    """With those on its earlier revisions."""
    revisions = revisions_of(bill).filter(revision__lte=bill.revision)
    return list(Step.objects.filter(bill__in=revisions).select_related("bill").order_by("bill", "position"))


def office_note(bill: Bill, enclosures: list[tuple[Enclosed, str]] | None = None) -> bytes:
    """`enclosures` says of each scan where it is in the file."""
    seal, steps = bill.seal, list(bill.steps.all())
    particulars = as_sealed(bill).particulars
    context = {
        "bill": bill,
        "particulars": particulars,
        "case": seal.case,
        "statement": seal.statement,
        "today": timezone.localdate(),
        "emblem": b64encode(bill.office.emblem).decode(),
        "warnings": particulars.notes_with(seal.statement.warnings),
        "beyond_provision": particulars.provision is not None
        and max(particulars.up_to_date - particulars.provision, 0),
        "notings": notings_of(bill),
        "settlement": settlement_of(bill, steps) if bill.is_approved else "",
        "memoranda": memoranda_of(bill, steps) if bill.is_approved else [],
        "enclosures": [(scan.listed, "") for scan in scans_of(bill)] if enclosures is None else enclosures,
        "watermark": watermark_of(bill),
    }
    return render_pdf("billing/pdf/office_note.html", context)


def whole_file(bill: Bill) -> bytes:
    scans, pages, enclosures = {}, [], []
    for number, (listed, pk, _size) in enumerate(scans_of(bill), 1):
        if pk is None:
            enclosures.append((listed, _("Not in the ZIP. Download it from its own page.")))
            continue
        content = bytes(Attachment.objects.get(pk=pk).content)
        scans[f"scans/{number:02}-{safe_name(listed.name)}"] = content
        page = printable(content)
        pages += [page] if page else []
        enclosures.append((listed, "" if page else _("In the ZIP only, and not in the printed copy.")))
    stem, note, sanction = bill.file_name, office_note(bill, enclosures), sanction_of(bill)
    signed = {f"{stem}.pdf": sealed_pdf(bill)}
    if sanction:
        signed[f"{stem}-sanction-order.pdf"] = order_pdf(sanction)
    copy = combined([note, *signed.values(), *pages], _("Copy for printing: %s") % bill, watermark_of(bill))
    files = {
        **signed,
        f"{stem}.xlsx": workbook_of(bill),
        f"{stem}-office-note.pdf": note,
        f"{stem}-remarks.txt": _remarks(bill).encode("utf-8-sig"),
        f"{stem}-copy-for-printing.pdf": copy,
        **scans,
    }
    files["SHA256SUMS"] = "".join(f"{sha256(data)}  {name}\n" for name, data in files.items()).encode()
    archive = BytesIO()
    with ZipFile(archive, "w", ZIP_DEFLATED) as writing:
        for name, data in files.items():
            writing.writestr(name, data)
    return archive.getvalue()


def _remarks(bill: Bill) -> str:
    lines = [_("Bill %(bill)s: %(state)s") % {"bill": bill, "state": bill.get_state_display()}]
    for step in notings_of(bill):
        what = [f"{step.bill}: {step.get_kind_display()}", step.reference]
        what += [show_day(step.dated) if step.dated else "", rupees(abs(step.amount)) if step.amount else ""]
        when = f"{timezone.localtime(step.at):%d-%m-%Y %H:%M}"
        lines += ["", ", ".join(filter(None, what)), f"{step.name}, {step.designation}, {when}"]
        lines += [f"    {line}" for line in step.remarks.splitlines()]
    return "\r\n".join([*lines, ""])

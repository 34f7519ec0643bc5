import json
from base64 import b64encode
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from billing.documents.files import workbook_of
from billing.models import APPROVED_STATES, Bill, State, Step
from billing.models.bills import VOID_SUFFIX
from billing.selectors.bills import sealed_pdf, void_step
from common.money import ZERO, plain

STEP_KEYS = ("kind", "at", "name", "designation", "remarks", "reference", "dated", "amount", "hash")


class Command(BaseCommand):
    help = (
        "Write each approved bill as NAME.pdf, NAME.xlsx and NAME.json, for the office's archive. "
        f"A bill voided since is written as NAME{VOID_SUFFIX}."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)
        parser.add_argument("--office", metavar="CODE", help="only this division's bills")
        parser.add_argument("--year", metavar="2026-27", help="only this financial year's bills")

    def handle(self, *args: Any, **options: Any) -> None:
        folder, names = options["folder"], set()
        wanted = {"office__code__iexact": options["office"], "year": options["year"]}
        bills = Bill.objects.filter(**{key: value for key, value in wanted.items() if value})
        bills, void = bills.filter(state__in=[*APPROVED_STATES, State.VOID]), 0
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for pk in bills.order_by("pk").values_list("pk", flat=True):
                bill = Bill.objects.select_related("seal").get(pk=pk)
                stem = bill.file_name.removesuffix(VOID_SUFFIX)
                if stem in names:  # Two divisions can have had the same code, in turn.
                    stem = f"{stem}-{bill.pk}"
                names.add(stem)
                name = stem + VOID_SUFFIX if bill.is_void else stem
                void += bill.is_void
                files = {"pdf": sealed_pdf(bill), "xlsx": workbook_of(bill), "json": _as_json(bill)}
                for suffix, content in files.items():
                    unfinished = folder / f".{name}.{suffix}.part"
                    unfinished.write_bytes(content)
                    unfinished.replace(folder / f"{name}.{suffix}")
                    if bill.is_void:  # What an earlier export wrote would still pass for an approved bill.
                        (folder / f"{stem}.{suffix}").unlink(missing_ok=True)
        except OSError as fault:
            raise CommandError(f"{folder} cannot be written to: {fault.strerror}.") from None
        self.stdout.write(f"Approved bills written to {folder}: {len(names) - void}.")
        if void:
            self.stdout.write(f"Void bills, written as NAME{VOID_SUFFIX}: {void}.")


def _as_json(bill: Bill) -> bytes:
    seal = bill.seal
    record = {
        "number": bill.number,
        "revision": bill.revision,
        "state": bill.state,
        "through": bill.through,
        "up_to_date": plain(bill.up_to_date, 2),
        "previous": plain(seal.particulars.previous, 2),
        "net_amount": plain(bill.net, 2),
        "gst": plain(bill.gst, 2),
        "outstanding": plain(bill.outstanding, 2),
        "steps": list(bill.steps.values(*STEP_KEYS)),
        "bill": json.loads(seal.paper_json),
        "case": json.loads(seal.case_json),
        "statement": json.loads(seal.statement_json),
    }
    if voided := void_step(bill):
        # Whoever adds up an archive's amounts must not count it.
        sealed = {key: record[key] for key in ("net_amount", "gst")}
        record |= dict.fromkeys(sealed, plain(ZERO, 2)) | {"void": sealed | _voiding(voided)}
    return json.dumps(record, indent=1, ensure_ascii=False, default=str).encode()


def _voiding(step: Step) -> dict[str, str]:
    assert step.key
    return {
        "reason": step.remarks,
        "hash": step.hash,
        "signature": b64encode(step.signature.value).decode(),
        "certificate": b64encode(step.key.certificate_der).decode(),
    }

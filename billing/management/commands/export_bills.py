import json
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from billing.documents.files import workbook_of
from billing.models import Bill
from billing.selectors.bills import sealed_pdf
from common.money import plain

STEP_KEYS = ("kind", "at", "name", "designation", "remarks", "reference", "dated", "amount", "hash")


class Command(BaseCommand):
    help = "Write each approved bill as NAME.pdf, NAME.xlsx and NAME.json, for the office's archive."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="DIR", type=Path)
        parser.add_argument("--office", metavar="CODE", help="only this division's bills")
        parser.add_argument("--year", metavar="2026-27", help="only this financial year's bills")

    def handle(self, *args: Any, **options: Any) -> None:
        folder, names = options["folder"], set()
        wanted = {"office__code__iexact": options["office"], "year": options["year"]}
        bills = Bill.objects.approved().filter(**{key: value for key, value in wanted.items() if value})
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for pk in bills.order_by("pk").values_list("pk", flat=True):
                bill = Bill.objects.select_related("seal").get(pk=pk)
                # Two divisions can have had the same code, in turn.
                name = f"{bill.file_name}-{bill.pk}" if bill.file_name in names else bill.file_name
                names.add(name)
                files = {"pdf": sealed_pdf(bill), "xlsx": workbook_of(bill), "json": _as_json(bill)}
                for suffix, content in files.items():
                    unfinished = folder / f".{name}.{suffix}.part"
                    unfinished.write_bytes(content)
                    unfinished.replace(folder / f"{name}.{suffix}")
        except OSError as fault:
            raise CommandError(f"{folder} cannot be written to: {fault.strerror}.") from None
        self.stdout.write(f"Approved bills written to {folder}: {len(names)}.")


def _as_json(bill: Bill) -> bytes:
    seal = bill.seal
    record = {
        "number": bill.number,
        "revision": bill.revision,
        "state": bill.state,
        "through": bill.through,
        "up_to_date": plain(bill.up_to_date, 2),
        "previous": plain(seal.paper.previous, 2),
        "net_amount": plain(bill.net, 2),
        "gst": plain(bill.gst, 2),
        "outstanding": plain(bill.outstanding, 2),
        "steps": list(bill.steps.values(*STEP_KEYS)),
        "bill": json.loads(seal.paper_json),
        "case": json.loads(seal.case_json),
        "statement": json.loads(seal.statement_json),
    }
    return json.dumps(record, indent=1, ensure_ascii=False, default=str).encode()

import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from common.money import grouped, plain, rupees
from common.sheets import SheetError, limits, read_sheets
from contracts.item_sheets import SheetReading, read_items


class Command(BaseCommand):
    help = "Print the priced items that the importer sees in a BOQ or a bill. Nothing is stored."
    needs_database = False
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an Excel, OpenDocument or CSV file")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def handle(self, *_: Any, file: Path, **options: Any) -> None:
        try:
            with file.open("rb") as source:
                reading = read_items(read_sheets(source.read(limits.MAX_FILE_MB * 2**20 + 1)))
        except OSError as fault:
            raise CommandError(f"{file}: {fault.strerror}") from None
        except SheetError as refusal:
            raise CommandError(f"{file}: {' '.join(refusal.messages)}") from None
        self.stdout.write(_as_json(reading) if options["json"] else _as_text(reading))


def _as_json(reading: SheetReading) -> str:
    items = [
        {
            "number": item.number,
            "description": item.description,
            "quantity": plain(item.quantity),
            "unit": item.unit,
            "rate": plain(item.rate),
            "amount": plain(item.amount),
        }
        for item in reading.items
    ]
    return json.dumps({"items": items, "warnings": reading.warnings}, ensure_ascii=False)


def _as_text(reading: SheetReading) -> str:
    lines, part = [], ""
    for item in reading.items:
        if item.part != part:
            lines.append(part := item.part)
        text = (
            item.description
            if len(item.description) <= 50
            else f"{item.description[:27]}…{item.description[-22:]}"
        )
        figures = f"{grouped(item.quantity):>18} {item.unit:<6} {grouped(item.rate, 2):>12}"
        figures += f" {grouped(item.amount, 2):>15}"
        lines.append(f"  {item.number:<7} {text:<50} {figures}{'  part rate' * item.part_rate}")
    lines += ["", f"{len(reading.items)} items, {rupees(reading.total)}"]
    lines += [f"Not an item: {label}, {rupees(value)}" for label, value in reading.other_rows]
    return "\n".join([*lines, *(f"Warning: {warning}" for warning in reading.warnings)])

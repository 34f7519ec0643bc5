import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from common.money import grouped, plain, round_half_up, rupees
from common.sheets import Question, Review, SheetError, read_sheets
from common.sheets.account import account_for
from common.sheets.commands import (
    account_as_json,
    add_choice_options,
    asked,
    asking_for_columns,
    content_of,
    review_for,
)
from contracts.item_sheets import IMPORTER, SheetReading, read_items


class Command(BaseCommand):
    help = "Print the priced items that the importer sees in a BOQ or a bill. Nothing is stored."
    needs_database = False
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an Excel, OpenDocument, CSV or PDF file")
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        parser.add_argument("--as", choices=["boq", "bill"], default="bill", help="what the file is")
        add_choice_options(parser)

    def handle(self, *_: Any, file: Path, **options: Any) -> None:
        try:
            review = review_for(read_sheets(content_of(file)), options, IMPORTER.columns)
            with asking_for_columns(review, IMPORTER.columns):
                reading = read_items(review.sheets, as_boq=options["as"] == "boq", review=review)
            review.settle()
        except OSError as fault:
            raise CommandError(f"{file}: {fault.strerror}") from None
        except Question as question:
            raise asked(question, self.stdout) from None
        except SheetError as refusal:
            raise CommandError(f"{file}: {' '.join(refusal.messages)}") from None
        self.stdout.write((_as_json if options["json"] else _as_text)(reading, review))


def _as_json(reading: SheetReading, review: Review) -> str:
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
    found = {
        "items": items,
        "warnings": reading.warnings,
        "total": plain(reading.total),
        "tender_percent": plain(reading.percents[0]) if reading.percents else None,
        "sheets": [marking.sheet.name for marking in review.taken],
        "parts": list(dict.fromkeys(item.part for item in reading.items if item.part)),
        "not_items": [{"label": label, "amount": plain(value)} for label, value in reading.other_rows],
        "account": account_as_json(review),
    }
    return json.dumps(found, ensure_ascii=False)


def _as_text(reading: SheetReading, review: Review) -> str:
    lines, part = [], ""
    for item in reading.items:
        if item.part != part:
            lines.append(part := item.part)
        text = (
            item.description
            if len(item.description) <= 50
            else f"{item.description[:27]}…{item.description[-22:]}"
        )
        rate = grouped(round_half_up(item.rate, 6), 2)
        figures = f"{grouped(item.stored_quantity):>18} {item.unit:<6} {rate:>12}"
        figures += f" {grouped(item.stored_amount, 2):>15}"
        lines.append(f"  {item.number:<7} {text:<50} {figures}{'  part rate' * item.part_rate}")
    lines += ["", f"{len(reading.items)} items, {rupees(reading.total)}"]
    lines += [f"Not an item: {label}, {rupees(value)}" for label, value in reading.other_rows]
    lines += [f"Tender percentage: {grouped(percent)}" for percent in reading.percents[:1]]
    account = account_for(review)
    lines.append(f"Figures: {account.used} used, {account.unused} left out.")
    lines += [
        f"  {one.count} in {one.marking.sheet.name or 'the sheet'}: {one.reason}" for one in account.left_out
    ]
    return "\n".join([*lines, *(f"Warning: {warning}" for warning in reading.warnings)])

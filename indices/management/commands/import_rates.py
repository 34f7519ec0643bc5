import json
from argparse import ArgumentParser
from collections.abc import Iterator
from dataclasses import fields
from datetime import date
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from common.money import plain
from common.sheets import read_sheets, to_day
from common.sheets.account import account_for
from common.sheets.commands import add_choice_options, asked, asking_for_columns, content_of, review_for
from indices.models import Source, Unit
from indices.readers import Answers, Question, read_rates
from indices.readers.columns import COLUMNS
from indices.selectors.series import series_by_code
from indices.services.imports import Outcome, import_issues, preview
from indices.sources import CPI_BASES, WPI_BASES

WARNINGS_SHOWN = 20
SLOW_BYTES = 500_000


def day(text: str) -> date | None:
    return to_day(text)


class Command(BaseCommand):
    help = "Import a publisher's file of rates, all or nothing. Options give what the file does not say."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--base", choices=WPI_BASES + CPI_BASES, default="")
        parser.add_argument("--source", choices=Source.values, default="")
        parser.add_argument("--place", "--centre", "--depot", default="", help="centre, depot, town or state")
        parser.add_argument("--grade", default="", help="VG-30, retail, unskilled")
        parser.add_argument("--unit", choices=[u for u in Unit.values if u != Unit.UNSTATED], default="")
        parser.add_argument("--code", default="", help="the one series that the file holds")
        parser.add_argument("--publisher", default="")
        parser.add_argument("--reference", default="", help="the order's number, or the issue's name")
        parser.add_argument("--dated", type=day, metavar="DD-MM-YYYY", help="the date that it bears")
        parser.add_argument("--effective", type=day, metavar="DD-MM-YYYY", help="for a table with no dates")
        parser.add_argument(
            "--confirmed-until",
            type=day,
            metavar="DD-MM-YYYY",
            help="the file has every change of price, from its first date up to this day",
        )
        parser.add_argument("--final", action="store_true", help="no WPI figure in it is provisional")
        parser.add_argument(
            "--dry-run", action="store_true", help="show what would change, and store nothing"
        )
        parser.add_argument("--json", action="store_true", help="print the counts as one object")
        parser.add_argument("--list", action="store_true", help="print each figure that the file gives, too")
        add_choice_options(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            outcome = self._import(Path(options["file"]), options)
        except OSError as fault:
            raise CommandError(f"Cannot read {options['file']}: {fault.strerror}.") from None
        except Question as question:
            raise asked(question, self.stdout, "code" if question.answer == "series" else "") from None
        except ValidationError as refusal:
            raise CommandError("\n".join(["Nothing was imported.", *refusal.messages])) from None
        self._report(outcome, options)

    def _import(self, path: Path, options: dict[str, Any]) -> Outcome:
        content = content_of(path)
        answers = Answers(**{f.name: options[f.name] for f in fields(Answers) if f.name in options})
        if options["code"]:
            answers.series = series_by_code(options["code"], base=answers.base, source=answers.source)
        slow = len(content) > SLOW_BYTES
        self._say(f"Reading {path.name}…", slow)
        review = review_for(read_sheets(content), options, COLUMNS)
        with asking_for_columns(review, COLUMNS):
            reading = read_rates(review.sheets, path.name, answers, review)
        for note in reading.notes:
            self._say(note)
        for one in account_for(review).left_out if options["list"] else ():
            self._say(
                f"Numbers left out of {one.marking.sheet.name or 'the sheet'}: {one.count}. {one.reason}"
            )
        self._say("Comparing with the figures on record…", slow)
        if options["dry_run"]:
            return preview(reading.issues, content)
        return import_issues(by=None, issues=reading.issues, name=path.name, content=content)

    def _report(self, outcome: Outcome, options: dict[str, Any]) -> None:
        warnings, counts = outcome.warnings(), outcome.counts
        for warning in warnings[:WARNINGS_SHOWN]:
            self._say(f"Check {warning}")
        self._say(f"…and {len(warnings) - WARNINGS_SHOWN} more to check.", len(warnings) > WARNINGS_SHOWN)
        self._say("These figures are on record already.", outcome.is_repeat)
        self._say(
            f"{counts['overtaken']} figures differ from a later publication. The later figures are used.",
            counts["overtaken"] > 0,
        )
        figures = list(_figures(outcome)) if options["list"] else []
        if options["json"]:
            found: dict[str, object] = {name: counts[name] for name in ("series", "new", "revised")}
            self.stdout.write(
                json.dumps(found | ({"figures": figures} if options["list"] else {}), ensure_ascii=False)
            )
        else:
            for figure in figures:
                self.stdout.write("\t".join(figure.values()))
            words = "{series} series: {new} new figures, {revised} revised, {finalised} now final.".format(
                **counts
            )
            self.stdout.write(words + (" Nothing was stored (dry run)." if options["dry_run"] else ""))

    def _say(self, words: str, wanted: bool = True) -> None:
        if wanted:
            self.stderr.write(words, style_func=str)


def _figures(outcome: Outcome) -> Iterator[dict[str, str]]:
    for one in (one for change in outcome.changes for one in change.series):
        for (at, until), quote in sorted(one.quotes.items(), key=lambda pair: pair[0].at):
            when = at.isoformat() if until or one.series.is_dated else f"{at:%Y-%m}"
            figure = {"series": str(one.series), "at": when, "value": plain(quote.value)}
            yield figure | ({"until": until.isoformat()} if until else {})

from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError

from common.money import plain
from common.periods import month_key
from indices.models import Source, Unit
from indices.selectors.figures import FigureInForce, figures_in_force
from indices.selectors.means import published_under
from indices.selectors.series import series_by_code


class Command(BaseCommand):
    help = "Print the figures of one series that are in force today, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--code", required=True, help="as on the series' page, such as 1000000000")
        parser.add_argument("--base", default="", help="such as 2011-12")
        parser.add_argument("--source", choices=Source.values, default="")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            series = series_by_code(options["code"], base=options["base"], source=options["source"])
        except ValidationError as refusal:
            raise CommandError(refusal.messages[0]) from None
        if series.is_mean:
            codes = ", ".join(part.code for part in published_under(series))
            raise CommandError(f"“{series}” has no figures of its own. It is made from the series {codes}.")
        in_force = figures_in_force([series.pk])[series.pk]
        places = 1 if series.unit == Unit.INDEX else 0

        def line(when: str, figure: FigureInForce) -> str:
            return f"{when},{plain(figure.value, places)},{'provisional' if figure.provisional else 'final'}"

        self.stdout.write(f"{'date' if series.is_dated else 'month'},value,status")
        for at, figure in sorted(in_force.figures.items()):
            self.stdout.write(line(at.isoformat() if series.is_dated else month_key(at), figure))
        for (first, last), figure in sorted(in_force.fixed.items()):
            self.stdout.write(line(f"{first}/{last}", figure))

import json
from collections.abc import Callable
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from operations.benchmark import one_contract, pages, printing, state, wpi_file
from operations.benchmark.measures import Target
from operations.scratch.installation import Failed, scratch
from operations.scratch.postgresql import programs

STAGES: dict[str, list[Callable[[], list[Target] | None]]] = {
    "import": [wpi_file.write_file, wpi_file.importing],
    "contract": [
        one_contract.make_contracts,
        one_contract.pricing,
        printing.printing,
        one_contract.table_3,
    ],
    "state": [
        state.make_demo,
        pages.keep_demo,
        state.grow_to_a_state,
        state.after_a_new_issue,
        pages.compare_pages,
    ],
}


class Command(BaseCommand):
    help = "Measure speed and memory against their targets, on made-up data in a scratch folder."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        parser.add_argument("--only", choices=STAGES, action="append", help="run only this part")

    def handle(self, *args: Any, **options: Any) -> None:
        targets: list[Target] = []
        with scratch() as place:
            for part in dict.fromkeys(options["only"] or STAGES):
                if part == "state" and not programs():
                    self.stderr.write("PostgreSQL's server is not installed, so the state is on SQLite.", str)
                url = place.cluster().create() if part == "state" and programs() else ""
                installation = place.installation(part, url)
                for stage in STAGES[part]:
                    self.stderr.write(f"{part}: {stage.__name__.replace('_', ' ')}…", str)
                    try:
                        targets += installation.call(stage) or []
                    except Failed as failure:
                        raise CommandError(f"The benchmark failed:\n{failure}") from None
        self.stdout.write(
            json.dumps({"targets": targets}) if options["json"] else "\n".join(map(_line, targets))
        )


def _line(one: Target) -> str:
    measured = "not measured" if one["measured"] is None else f"{one['measured']:g}"
    line = f"{'met   ' if one['met'] else 'MISSED'} {one['name']}: {measured} (target {one['target']:g})"
    return f"{line}\n         {one['detail']}" if one["detail"] else line

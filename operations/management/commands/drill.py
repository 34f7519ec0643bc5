import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from operations.drill import mishaps, records
from operations.drill.people import Clerk, Officer, Person
from operations.drill.site import Site, wait_until
from operations.scratch.installation import Failed, scratch
from operations.scratch.postgresql import programs


class Command(BaseCommand):
    help = (
        "Put 50 users to work on a scratch PostgreSQL installation, on loopback; kill a web process, "
        "a worker and the database in turn; and check that nothing is lost or doubled. Then start it with "
        "the clock a year fast, and lose its secret key."
    )
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--spell",
            type=int,
            default=45,
            choices=range(10, 301),
            metavar="SECONDS",
            help="of work between kills",
        )
        parser.add_argument(
            "--divisions", type=int, default=10, choices=range(1, 51), metavar="N", help="of five people each"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if not programs():
            raise CommandError(
                "The drill needs PostgreSQL's server programs: sudo apt-get install postgresql"
            )
        try:
            with scratch() as place:
                site = Site(place)
                faults = self._faults(site, self._drill(site, options["spell"], options["divisions"]))
        except Failed as failure:
            raise CommandError(f"The drill could not be finished. {failure}") from None
        if faults:
            raise CommandError("The drill FAILED.\n" + "\n".join(faults))
        self.stdout.write("The drill passed: nothing acknowledged is lost, and nothing is doubled.")

    def _drill(self, site: Site, spell: int, divisions: int) -> list[Person]:
        stop = Event()
        people: list[Person] = []
        for n, division in enumerate(site.installation.call(records.make_divisions, divisions)):
            (clerk, *officers), addresses = division["users"], site.addresses[:: 1 if n % 2 else -1]
            people.append(Clerk(clerk, addresses, stop, division["contracts"]))
            people += [Officer(name, addresses[::-1], stop) for name in officers]
        site.start()
        with ThreadPoolExecutor(len(people)) as threads:
            working = [threads.submit(person.work) for person in people]
            try:
                for kill in (site.kill_a_web_process, site.kill_a_worker, site.kill_the_database):
                    self._let_them_work(people, spell)
                    self.stdout.write(f"Now: {kill.__name__.replace('_', ' ')}, and start it again.")
                    kill()
                self._let_them_work(people, spell)
            finally:
                stop.set()
        for one in working:
            one.result()
        return people

    def _let_them_work(self, people: list[Person], spell: int) -> None:
        """A spell counts only if bills are signed in it."""

        def signatures() -> int:
            return sum(" signed " in deed for person in people for deed in person.acknowledged)

        before = signatures()
        time.sleep(spell)
        wait_until(lambda: signatures() > before, "a signature")
        self.stdout.write(
            f"{len(people)} users have had {sum(len(p.acknowledged) for p in people)} deeds acknowledged."
        )

    def _faults(self, site: Site, people: list[Person]) -> list[str]:
        call = site.installation.call
        wait_until(lambda: not call(records.job_counts)["unfinished"], "the jobs to finish")
        stored, jobs = call(records.stored), call(records.job_counts)
        acknowledged = Counter(deed for person in people for deed in person.acknowledged)
        mishap_faults = []
        for mishap in (mishaps.start_a_year_fast, mishaps.lose_the_key):
            self.stdout.write(f"Now: {mishap.__name__.replace('_', ' ')}.")
            mishap_faults += list(mishap(site))
        ledger = site.installation.finish("check_ledger")
        self.stdout.write(
            f"Acknowledged: {acknowledged.total()}. On record: {sum(stored.values())}. "
            f"Requests that met an outage: {sum(person.outages for person in people)}. "
            f"Jobs taken up again: {jobs['taken up again']}.\n{ledger.stdout.strip()}"
        )
        return [
            *(f"Lost: {deed}" for deed in acknowledged if deed not in stored),
            *(f"Doubled: {deed}" for deed, times in (acknowledged | Counter(stored)).items() if times > 1),
            *(fault for person in people for fault in person.faults),
            *[f"{jobs['failed']} jobs failed."] * bool(jobs["failed"]),
            *mishap_faults,
            *[ledger.stdout + ledger.stderr] * bool(ledger.returncode),
        ]

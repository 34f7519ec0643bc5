"""A start with the clock a year fast, and the loss of the secret key. Each yields what went wrong."""

from collections.abc import Iterator
from subprocess import DEVNULL

from config.data_folder import KEY_FILE
from operations.drill import records
from operations.drill.site import PATIENCE_SECONDS, Site, wait_until


def start_a_year_fast(site: Site) -> Iterator[str]:
    installation, right = site.installation, dict(site.installation.env)
    site.stop()
    installation.call(records.make_a_division_for_mishaps)
    before = installation.call(records.what_a_clock_can_harm)
    installation.env["DJANGO_SETTINGS_MODULE"] = "operations.drill.fast_clock"
    site.start(each=1)
    if site.health()["clock"] or site.health()["status"] == "ok":
        yield "/health/ did not report the fast clock."
    wait_until(lambda: installation.call(records.sweeps_have_run), "the sweeps, by the fast clock")
    if "The server's clock" not in installation.call(records.make_a_bill, 1):
        yield "A bill was not refused for the fast clock."
    site.stop()
    installation.env = right
    if installation.call(records.what_a_clock_can_harm) != before:
        yield "The fast clock signed, numbered or erased something."
    site.start(each=1)
    wait_until(lambda: installation.call(records.sweeps_have_run), "the sweeps, by the right clock")
    if site.health()["status"] != "ok":
        yield "/health/ is not ok, with the clock put right."
    if refusal := installation.call(records.make_a_bill, 1):
        yield f"With the clock put right, a bill was refused: {refusal}"


def lose_the_key(site: Site) -> Iterator[str]:
    installation, key = site.installation, site.installation.folder / KEY_FILE
    wait_until(lambda: site.health()["backup"], "the nightly backup")
    key.unlink()
    if site.health()["key"]:
        yield "/health/ did not report the lost key."
    site.stop()
    for command in ["serve", "--port=0"], ["backup", "useless.zip"]:
        if not installation.start(*command, stderr=DEVNULL).wait(PATIENCE_SECONDS) or key.exists():
            yield f"`{command[0]}` went on without the key."
    nightly = min(installation.folder.glob("backups/nightly-*.zip"))
    if (done := installation.finish("secret_key", "--from", nightly)).returncode:
        yield f"The key did not come back from the nightly backup: {done.stderr}"
    key.unlink(missing_ok=True)
    if (done := installation.finish("secret_key", "--new", "Lost in the drill")).returncode or done.stderr:
        yield f"A new key did not take over cleanly: {done.stderr}"
    elif refusal := installation.call(records.make_a_bill, 2):
        yield f"Under the new key, a bill was refused: {refusal}"

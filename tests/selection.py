"""Which tests a run takes. A test is marked by the fixtures that it uses, so no list has to be kept."""

import pytest


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="run the slow tests too")


def _takes_slow_tests(config):
    return config.getoption("all") or config.getoption("markexpr")


def pytest_report_header(config):
    if not _takes_slow_tests(config):
        return "Slow tests are left out, unless their file is named. --all runs them."


def pytest_itemcollected(item):
    uses, marked = set(item.fixturenames), item.get_closest_marker
    if "chromium" in uses:
        item.add_marker("browser")
    if (marked("browser") or "install" in uses) and not marked("always"):
        item.add_marker("slow")
    if marked("django_db") or uses & {"django_db_setup", "live_server", "database"}:
        item.add_marker("database")


@pytest.hookimpl(trylast=True)  # After -k.
def pytest_collection_modifyitems(config, items):
    if _takes_slow_tests(config):
        return
    named = {(config.invocation_params.dir / name.partition("::")[0]).resolve() for name in config.args}
    left_out = {
        item for item in items if item.get_closest_marker("slow") and item.path.resolve() not in named
    }
    if len(left_out) < len(items):  # One who picks only slow tests means to run them.
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]

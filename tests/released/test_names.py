"""A program written against a release keeps working."""

from importlib import import_module
from pathlib import Path

import pytest

from tests.released.names import arguments, flags, members, routes

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)


def listed(release, kind):
    found = [line.split()[1:] for line in release.read_text().splitlines() if line.startswith(kind)]
    assert found
    return found


def accepts(now, then):
    """Every call that the old arguments allowed."""
    bare_now, bare_then = ([word.rstrip("?") for word in words] for words in (now, then))
    by_position = bare_then[: bare_then.index("*")]
    needed = {word for word in now if not word.endswith("?")}
    return (
        bare_now[: len(by_position)] == by_position
        and set(bare_then) <= set(bare_now)
        and needed <= set(then)
    )


def test_a_renamed_reordered_or_newly_needed_argument_is_noticed():
    then = ["a", "b?", "*", "by"]
    assert accepts(["a", "b?", "c?", "*", "by", "why?"], then)
    for now in (["b?", "a", "*", "by"], ["a", "b", "*", "by"], ["a", "b?", "*", "who"], [*then, "why"]):
        assert not accepts(now, then)


@every_release
def test_its_functions_take_the_same_arguments(release):
    found = listed(release, "function")
    broken = [(m, n) for m, n, *then in found if not accepts(arguments(getattr(import_module(m), n)), then)]
    assert broken == []


@every_release
def test_its_classes_and_values_are_all_there(release):
    lost = [(m, name) for m, name in listed(release, "value") if not hasattr(import_module(m), name)]
    for module, name, *then in listed(release, "class"):
        cls = getattr(import_module(module), name)
        lost += [(name, one) for one in set(then) - set(members(cls)) if not hasattr(cls, one)]
    assert lost == []


@every_release
def test_its_routes_and_commands_are_all_there(release):
    assert {tuple(route) for route in listed(release, "route")} - set(routes()) == set()
    assert [name for name, *then in listed(release, "command") if not set(then) <= set(flags(name))] == []

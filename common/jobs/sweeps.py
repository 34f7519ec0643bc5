"""Work that the worker does by the clock. An app declares its sweeps in its `jobs` module."""

import logging
from collections.abc import Callable
from datetime import timedelta
from typing import TypeVar

from django.utils import timezone

from common.clock import SLACK
from common.models import SweepTurn

logger = logging.getLogger("samayojan.jobs")
Sweep = TypeVar("Sweep", bound=Callable[[], bool | None])
_registered: dict[str, tuple[timedelta, Callable[[], bool | None]]] = {}


def sweep(*, every: timedelta) -> Callable[[Sweep], Sweep]:
    """Register a function that is safe to repeat.

    Users' jobs wait while it runs, so it does a few seconds' work and returns True if more is left.
    """

    def register(function: Sweep) -> Sweep:
        _registered[f"{function.__module__}.{function.__name__}"] = every, function
        return function

    return register


def run_due_sweeps() -> bool:
    """Give each sweep that is due one turn, and say whether any has more to do."""
    due = dict(SweepTurn.objects.values_list("name", "due"))
    more = False
    for name, (every, function) in _registered.items():
        was = due.get(name) or SweepTurn.objects.get_or_create(name=name)[0].due
        turn = SweepTurn.objects.filter(name=name)
        now = timezone.now()
        # A turn that is further off than its own interval was set by a fast clock.
        if now < was <= now + every + SLACK or not turn.filter(due=was).update(due=now + every):
            continue
        try:
            if function():
                more = True
                turn.update(due=timezone.now())
        except Exception:
            logger.exception("Sweep %s failed", name)
    return more

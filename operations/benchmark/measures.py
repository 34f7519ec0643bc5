import gc
import resource
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import TypedDict


class Target(TypedDict):
    name: str
    measured: float | None  # None where it could not be measured.
    target: float
    met: bool
    detail: str


def at_least(name: str, measured: float, target: float, detail: str = "") -> Target:
    return Target(
        name=name, measured=round(measured, 2), target=target, met=measured >= target, detail=detail
    )


def at_most(name: str, measured: float, target: float, detail: str = "") -> Target:
    return Target(
        name=name, measured=round(measured, 2), target=target, met=measured <= target, detail=detail
    )


def not_measured(name: str, target: float, why: str) -> Target:
    return Target(name=name, measured=None, target=target, met=False, detail=why)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def best_seconds(*works: Callable[[], object], rounds: int = 3) -> list[float]:
    """The least of several rounds, taken in turns so that a busy moment slows every side alike."""
    times = [[_after_collecting(work) for work in works] for _round in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def _after_collecting(work: Callable[[], object]) -> float:
    gc.collect()
    return seconds(work)


def allocated_mb(work: Callable[[], object]) -> float:
    """The peak of what Python allocates for this work alone."""
    gc.collect()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def process_peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)

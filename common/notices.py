"""Telling whoever asked for an action about a mishap that did not stop it, such as mail that did not go."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

MOST_SHOWN = 3


@dataclass
class Listener:
    user: Any  # A request's is not looked up until it is needed.
    show: Callable[[str], None]
    heard: set[str] = field(default_factory=set)


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(user: Any, show: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(Listener(user, show))
    try:
        yield
    finally:
        _listener.reset(token)


def listener_id() -> int | None:
    listener = _listener.get()
    return listener.user.pk if listener else None


def tell_listener(notice: str) -> None:
    """A stranger is told nothing: failed mail would show that an account exists."""
    listener = _listener.get()
    if listener is None or listener.user.pk is None or notice in listener.heard:
        return
    listener.heard.add(notice)
    if len(listener.heard) <= MOST_SHOWN:
        listener.show(notice)
    elif len(listener.heard) == MOST_SHOWN + 1:
        listener.show(_("The same happened to others. An admin can see them on the System page."))

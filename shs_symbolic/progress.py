"""Progress reports. The library announces its loops; whoever owns the terminal may listen."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Call ``listener(label, done, total)`` as tracked loops advance."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tracked(items: Sequence[Item], label: str) -> Iterator[Item]:
    """Iterate over ``items``, telling the listener, if there is one, how far the loop is."""
    listener = _listener.get()
    for done, item in enumerate(items):
        if listener:
            listener(label, done, len(items))
        yield item
    if listener:
        listener(label, len(items), len(items))

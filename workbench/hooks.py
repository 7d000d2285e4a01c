"""What lower layers need of those that are built on them, and so cannot import. It is plugged in here instead."""

from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from threading import Event
from typing import Any, TypeVar

#: How one shows itself in Python and in notebooks, by format: "text" or "html". That is the work of `report`.
RENDERERS: dict[str, Callable[[Any], str]] = {}
#: What is wrong with a result that was opened, or "", by its type. Only `predictors` know what a model needs.
INSPECTORS: dict[str, Callable[[Any], str]] = {}
#: Told of each model as work on it begins: its label, its number, and how many there are. The page listens.
ON_MODEL: ContextVar[Callable[[str, int, int], None]] = ContextVar("ON_MODEL", default=lambda *_: None)
#: Set by the command. Without it we are a guest in a user's program, and start no process and change no library.
IN_OWN_PROCESS = Event()

Item = TypeVar("Item")


def announced(items: Sequence[Item], label_of: Callable[[Item], str]) -> Iterator[Item]:
    """The models of a loop, each told to `ON_MODEL`."""
    for number, item in enumerate(items, 1):
        ON_MODEL.get()(label_of(item), number, len(items))
        yield item

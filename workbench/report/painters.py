"""Further processes that draw a command's figures. They load Matplotlib while the command still calculates."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from itertools import repeat

import numpy as np

from workbench.figures.chart import Chart, Panel, Series
from workbench.hooks import IN_OWN_PROCESS
from workbench.report.drawing import Look, Rendered, render

_MOST = 4
_PAINTERS: ContextVar[Executor | None] = ContextVar("painters", default=None)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def painters(are_wanted: bool = True) -> Iterator[None]:
    """Inside it, `render_all` has their help. Enter it early, before any library starts threads."""
    with ExitStack() as stack:
        if are_wanted and IN_OWN_PROCESS.is_set() and (count := min(_cores(), _MOST)) > 1:
            with suppress(OSError, NotImplementedError):  # some sandboxes allow no processes
                context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
                pool = ProcessPoolExecutor(count, context, initializer=_begin)
                stack.callback(pool.shutdown, cancel_futures=True)
                for _ in range(count):
                    pool.submit(_warm_up)
                stack.callback(_PAINTERS.reset, _PAINTERS.set(pool))
        yield


def _begin() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the command, which then ends them
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(3)  # so that the calculation keeps its core


def _end_with_the_command() -> None:
    """Also if that is killed. A painter would otherwise wait for ever, and keep its output open."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _warm_up() -> None:
    render(Chart("", "", [Panel("x", "y", [Series(np.arange(2), np.arange(2), "line", "solid")])]))


def render_all(charts: Sequence[Chart], look: Look | None) -> list[Rendered]:
    if pool := _PAINTERS.get():
        with suppress(BrokenExecutor):
            return list(pool.map(render, charts, repeat(look)))
    return [render(chart, look) for chart in charts]

"""Further processes that do the work. Each keeps its libraries loaded, and a job is cancelled by ending its process."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from workbench.errors import WorkbenchError
from workbench.hooks import IN_OWN_PROCESS, ON_MODEL

_WARM_UP = ("workbench.server.view", "lmfit", "matplotlib.figure", "matplotlib.backends.backend_svg")
_MOST_IDLE = 2


class Workers:
    """Each job has a process to itself, so that no tab waits for another's job, or can cancel it."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._lock = folder, threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: dict[str, _Worker] = {}

    def __enter__(self) -> Self:
        self._idle.append(_Worker(self._folder))
        return self

    def __exit__(self, *_: object) -> None:
        for worker in [*self._idle, *self._busy.values()]:
            worker.end()

    def run(self, name: str, job: Callable[..., Any], *arguments: Any) -> Any:
        """`name` is the one by which the job can be followed and cancelled."""
        with self._lock:
            worker = self._busy[name] = self._idle.pop() if self._idle else _Worker(self._folder)
        try:
            return worker.run(job, arguments)
        finally:
            with self._lock:
                self._busy.pop(name, None)
                if worker.is_usable and len(self._idle) < _MOST_IDLE:
                    self._idle.append(worker)
                else:
                    worker.end()
                    self._idle = self._idle or [_Worker(self._folder)]

    def progress(self, name: str) -> tuple[str, int, int] | None:
        worker = self._busy.get(name)
        return worker.progress if worker else None

    def cancel(self, name: str) -> None:
        """A job writes only new files of the page's own, so this is safe at any moment."""
        with self._lock:
            if worker := self._busy.get(name):
                worker.end()


class _Worker:
    def __init__(self, folder: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs, folder), daemon=True)
        self._process.start()
        theirs.close()
        self.progress: tuple[str, int, int] | None = None
        self.is_usable = True

    def run(self, job: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        self.progress = None
        try:
            self._pipe.send((job, arguments))
            while (message := self._pipe.recv())[0] == "progress":
                self.progress = message[1]
        except (EOFError, OSError):
            self.end()
            raise WorkbenchError("The work was stopped. Nothing was saved or lost.") from None
        if message[0] == "error":
            raise message[1]
        return message[1]

    def end(self) -> None:
        self.is_usable = False
        self._process.kill()
        self._process.join()


def _work(pipe: Any, folder: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this process
    IN_OWN_PROCESS.set()
    os.chdir(folder)  # a spec names saved fits as the command does, from here
    for module in _WARM_UP:
        __import__(module)
    ON_MODEL.set(lambda *progress: pipe.send(("progress", progress)))
    with suppress(EOFError, BrokenPipeError):  # the server has gone
        while True:
            job, arguments = pipe.recv()
            try:
                pipe.send(("done", job(*arguments)))
            except WorkbenchError as error:
                pipe.send(("error", error))
            except Exception as error:  # a fault of ours must leave the page usable too
                pipe.send(("error", WorkbenchError(f"The workbench failed with {error!r}. Please report it.")))

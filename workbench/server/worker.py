"""A second process that does the work. It keeps its libraries loaded, and work is cancelled by ending it."""

import multiprocessing
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self

from workbench.errors import WorkbenchError

_WARM_UP = ("workbench.server.jobs", "lmfit", "matplotlib.figure", "matplotlib.backends.backend_svg")


class Worker:
    """It runs one job at a time. A job's last argument is a function that takes (done, total)."""

    def __init__(self) -> None:
        self.progress: tuple[int, int] | None = None
        self._turn, self._is_busy = threading.Lock(), False

    def __enter__(self) -> Self:
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    def run(self, job: Callable[..., Any], *arguments: Any) -> Any:
        with self._turn:
            try:
                self._is_busy = True
                self._pipe.send((job, arguments))
                while (message := self._pipe.recv())[0] == "progress":
                    self.progress = message[1]
            except (EOFError, OSError):
                self._process.join()
                self._start()
                raise WorkbenchError("The work was stopped. Nothing was saved or lost.") from None
            finally:
                self.progress, self._is_busy = None, False
        if message[0] == "error":
            raise message[1]
        return message[1]

    def cancel(self) -> None:
        """The worker writes no file, so this is safe at any moment."""
        if self._is_busy:
            self._process.kill()


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this process
    for module in _WARM_UP:
        __import__(module)
    with suppress(EOFError, BrokenPipeError):  # the server has gone
        while True:
            job, arguments = pipe.recv()
            try:
                pipe.send(("done", job(*arguments, lambda done, total: pipe.send(("progress", (done, total))))))
            except WorkbenchError as error:
                pipe.send(("error", error))
            except Exception as error:  # a fault of ours must leave the page usable too
                pipe.send(("error", WorkbenchError(f"The workbench failed with {error!r}. Please report it.")))

"""Doing many tasks on all cores, or on a Dask cluster."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import partial
from typing import Any

from workbench.errors import InputError

_MOST_WORKERS_ON_WINDOWS = 61  # Python refuses more there


def dispatch(
    work: Callable[..., Any], tasks: Mapping[str, tuple[Any, ...]], jobs: int | None, scheduler: str | None
) -> Iterator[tuple[str, Callable[[], Any]]]:
    """Each task's name as it ends, with a function that returns its outcome. A task is the arguments of `work`."""
    if jobs == 1 and not scheduler:
        yield from ((name, partial(work, *task)) for name, task in tasks.items())
        return
    client = _dask_client(scheduler) if scheduler else None
    pool = ProcessPoolExecutor(_workers(jobs, len(tasks))) if client is None else client.get_executor(pure=False)
    futures = {pool.submit(work, *task): name for name, task in tasks.items()}
    try:
        yield from ((futures[future], future.result) for future in as_completed(futures))
    finally:
        for future in futures:
            future.cancel()
        pool.shutdown()
        if client is not None:
            client.close()


def _workers(jobs: int | None, tasks: int) -> int:
    count = min(jobs or os.cpu_count() or 1, tasks or 1)
    return min(count, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else count


def _dask_client(scheduler: str) -> Any:
    try:
        from distributed import Client

        return Client(scheduler, timeout=15)
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install the workbench with its extra: pip install '.[dask]'"
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler}: {error}. Check the address.") from None

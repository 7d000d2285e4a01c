"""What the terminal shows. Answers go to standard output; warnings and progress go to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.console import Console

from workbench.errors import printable
from workbench.figures.table import Table

if TYPE_CHECKING:
    from workbench.report.page import Page
    from workbench.results import Comparison, FitResult


def warn(messages: Iterable[str]) -> None:
    sys.stdout.flush()
    for message in messages:
        print(f"Warning: {printable(message)}", file=sys.stderr)


def _width() -> int | None:
    return None if sys.stdout.isatty() else 200


def show_table(table: "Table") -> None:
    from workbench.report.text import table_text

    print(table_text(table, _width()))


def show_page(page: "Page") -> None:
    from workbench.report.text import answer_text

    warn(notice.message for notice in page.alarms)
    print(answer_text(page, _width()), end="\n\n")
    warn(notice.message for notice in page.warnings if notice not in page.alarms)


def show_result(result: "FitResult | Comparison", as_json: bool) -> None:
    from workbench.report import summary

    if as_json:
        sys.stdout.buffer.write(result.to_json().encode())
        warn(notice.message for notice in result.warnings)
    else:
        show_page(summary(result))


def show_written(paths: list[Path], as_json: bool = False) -> None:
    if not as_json:
        print("Wrote", " and ".join(map(str, paths)))


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A callback that shows a bar from its first call on."""
    bars: list[Any] = []

    def advance(done: int, total: int) -> None:
        if not bars:
            from rich.progress import Progress

            bars.append(bar := Progress(console=Console(stderr=True), auto_refresh=False, redirect_stdout=False))
            bar.start()
            bar.add_task(label)
        bars[0].update(bars[0].task_ids[0], completed=done, total=total, refresh=True)

    try:
        yield advance
    finally:
        for bar in bars:
            bar.stop()

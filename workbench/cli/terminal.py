"""What the terminal shows. Answers go to standard output; warnings and progress go to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

if TYPE_CHECKING:
    from workbench.report.page import Page, Table
    from workbench.results import Comparison, FitResult


def printable(text: str) -> str:
    """Text that cannot steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def warn(messages: Iterable[str]) -> None:
    sys.stdout.flush()
    for message in messages:
        print(f"Warning: {printable(message)}", file=sys.stderr)


def show_table(table: "Table") -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header, is_numeric in zip(table.headers, table.numeric, strict=False):
        grid.add_column(Text(printable(header)), justify="right" if is_numeric else "left", overflow="fold")
    for row in table.cells:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 200)
    with console.capture() as captured:
        console.print(grid)
    print("", printable(table.caption), *(line.rstrip() for line in captured.get().splitlines()), sep="\n")


def show_page(page: "Page") -> None:
    warn(notice.message for notice in page.alarms)
    print(*map(printable, (page.title, *page.lead)), sep="\n")
    for table in page.answer:
        show_table(table)
    print()
    warn(notice.message for notice in page.warnings if notice not in page.alarms)


def show_result(result: "FitResult | Comparison", as_json: bool, written: list[Path]) -> None:
    from workbench.report import summary

    if as_json:
        sys.stdout.buffer.write(result.to_json().encode())
        warn(notice.message for notice in result.warnings)
    else:
        show_page(summary(result))
        print("Wrote", " and ".join(map(str, written)))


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

"""A page's answer as plain text, as the command prints it."""

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from workbench.errors import printable
from workbench.figures.table import Table
from workbench.report.page import Page


def table_text(table: Table, width: int | None = 200) -> str:
    """With no `width`, the terminal's."""
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header, is_numeric in zip(table.headers, table.numeric, strict=False):
        grid.add_column(Text(printable(header)), justify="right" if is_numeric else "left", overflow="fold")
    for row in table.cells:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=width, force_jupyter=False, force_terminal=False if width else None)
    with console.capture() as captured:
        console.print(grid)
    return "\n".join(["", printable(table.caption), *(line.rstrip() for line in captured.get().splitlines())])


def answer_text(page: Page, width: int | None = 200) -> str:
    return "\n".join(
        [*map(printable, (page.title, *page.finding, *page.lead)), *(table_text(table, width) for table in page.answer)]
    )

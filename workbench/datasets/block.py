"""The Block: rows of cells under one header, and how a `--column` setting names one of its columns."""

from dataclasses import dataclass, field

from workbench.datasets.grid import Cell
from workbench.datasets.headers import Column


@dataclass
class Block:
    """Rows under one header. In a transposed table, `lines` number the points and `header_lines` the file's lines."""

    headers: list[str]
    columns: list[Column | None]
    rows: list[list[Cell]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    constants: dict[str, tuple[str, str]] = field(default_factory=dict)  # T or P → its header and its cell
    header_lines: list[int] | None = None
    separator: str = ""
    titles: list[str] = field(default_factory=list)  # the text above its header
    surroundings: list[str] = field(default_factory=list)  # all of the file's titles, notes and # lines
    is_dew: bool = False  # its rows are stated to be dew points

    @property
    def is_sound(self) -> bool:
        return all(column.is_sound for column in self.columns if column)

    def cells(self, i: int) -> list[Cell]:
        return [row[i] for row in self.rows]


def stand_in(i: int) -> str:
    """What a column without a header is called."""
    return f"column {i + 1}"


def matches(key: str, header: str, position: int) -> bool:
    """Whether the key of a `--column` setting names a column: by its header, or by its number."""
    return key == str(position) or " ".join(key.split()) == " ".join(header.split())

"""The Table: a run of rows as it is found in a grid, with the text that stands above it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from workbench.quantities import GAMMAS, MOLE_FRACTIONS
from workbench.readers.block import Block, Constants
from workbench.readers.grid import Row
from workbench.readers.layout.lines import heads_grid


class Caption(NamedTuple):
    """A line of text that is neither a header nor a row of units."""

    line: int
    text: str
    sets_state: bool = False  # it gives the rows below their T or P


@dataclass(eq=False)
class Table:
    head: Block  # its headers and their meanings, with no rows
    has_own_header: bool  # if not, it goes on under the header of the table before
    above: list[Caption]  # since the rows of the table before
    under_header: list[Caption] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    constants: Constants = field(default_factory=dict)
    across: tuple[Constants, ...] = ()  # where a line states a T or P for each of several blocks
    blank_headers: int = 0  # those that commas at the end of its header announce
    source: str = ""
    phase: str = ""  # as a subheading names it
    measurement: str = ""  # as a title names it

    @property
    def captions(self) -> list[Caption]:
        return [*self.above, *self.under_header]

    @property
    def quantities(self) -> frozenset[str]:
        """Those that its header names."""
        columns = self.head.columns
        return frozenset(column.key for column in columns if column and column.quantity and not column.is_label)

    @property
    def is_grid(self) -> bool:
        return heads_grid(list(self.head.headers))

    @property
    def is_mixture(self) -> bool:
        return not self.quantities.isdisjoint((*MOLE_FRACTIONS, *GAMMAS))

    @property
    def header_text(self) -> str:
        return ", ".join(filter(None, self.head.headers))

    def forget(self, lines: set[int]) -> None:
        """Take out the captions on these lines."""
        self.above = [caption for caption in self.above if caption.line not in lines]
        self.under_header = [caption for caption in self.under_header if caption.line not in lines]

"""A grid of one property as one block for each of its columns. T, P, x1 or the fluid runs down, and another across."""

import re
from dataclasses import dataclass, replace

from workbench.readers.block import Block, Constants, stand_in
from workbench.readers.grid import LayoutError
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS, Column
from workbench.readers.layout import advice
from workbench.readers.layout.fluid_grids import fluids_across, fluids_down
from workbench.readers.layout.header_rows import HeaderReader
from workbench.readers.layout.lines import BY_MASS, grid_values
from workbench.readers.layout.titles import property_in_title
from workbench.readers.numbers import is_number


@dataclass
class Unstacker:
    name: str
    headers: HeaderReader
    comments: list[str]

    def __call__(self, block: Block) -> list[Block]:
        """The block itself, if it is no grid."""
        headers = ["" if header == stand_in(i) else header for i, header in enumerate(block.headers)]
        is_plain = self.headers.known(block.headers, by_position=True) > 1
        if not is_plain and (down := fluids_down(headers)):
            return self._by_setting(block, down.names, Column("fluid"), down.settings)
        if len(settings := grid_values(list(headers))) > 1:
            corner = re.split(r"\s*\\\s*", block.headers[0])[0]
            is_lone_unit = block.columns[0] and block.columns[0].by_unit
            axis = block.columns[0] if is_lone_unit else self.headers.column(corner, 1)
            return self._by_setting(replace(block, headers=[corner, *block.headers[1:]]), 0, axis, settings)
        if not is_plain and fluids_across(headers):
            return self._by_fluid(block, headers)
        return [block]

    def _by_setting(self, block: Block, down: int, axis: Column | None, settings: dict[int, Constants]) -> list[Block]:
        header = self._property(block)
        parts = [
            replace(
                block.part([down, i]),
                headers=[block.headers[down], header],
                columns=[axis, parse_header(header)],
                constants=block.constants | setting,
            )
            for i, setting in settings.items()
        ]
        parts = [self._with_fraction(part) if "x1" in part.constants else part for part in parts]
        return _with_the_rest(parts, block, [down, *settings])

    def _with_fraction(self, part: Block) -> Block:
        """The composition that heads its column, as one more column."""
        constants = dict(part.constants)
        header, cell = constants.pop("x1")
        if header == "%":
            if not any(BY_MASS.search(text) for text in (*part.titles, *self.comments)):
                raise LayoutError(
                    f'{self.name}: the columns are headed by percentages, but not of what. Head them like "20 wt%" or '
                    '"20 mol%". Those by volume must be converted first.'
                )
            header = "x1 [wt%]"
        column = parse_header(header)
        assert column and part.numbers
        return replace(
            part,
            headers=[*part.headers, header],
            columns=[*part.columns, replace(column, quantity="x1")],
            rows=[[*row, cell] for row in part.rows],
            numbers=[*part.numbers, part.numbers[-1]],
            constants=constants,
        )

    def _by_fluid(self, block: Block, headers: list[str]) -> list[Block]:
        parts, used = [], [0]
        for i, (fluid, unit) in fluids_across(headers).items():
            if any(map(is_number, block.cells(i))) and self.headers.setting(headers[i], i + 1) != "ignore":
                header, part = self._property(block, unit), block.part([0, i, i])
                if (column := parse_header(header)) and column.key in FRACTIONS:
                    raise LayoutError(f"{self.name} has a column for each fluid, but none says which phase it is of.")
                part.headers[1:], part.columns[1:] = [header, "fluid"], [parse_header(header), Column("fluid")]
                parts.append(replace(part, rows=[[*row[:2], fluid] for row in part.rows]))
                used.append(i)
        return _with_the_rest(parts, block, used) if parts else [block]

    def _property(self, block: Block, unit: str = "") -> str:
        """The header that the values would have."""
        titles = [*reversed(block.titles), *self.comments]
        named = (property_in_title(f"{title.partition('[')[0]} [{unit}]" if unit else title) for title in titles)
        header = self.headers.meanings.get("values") or next(filter(None, named), None)
        if header is None:
            raise LayoutError(
                f"{self.name} is a grid, but no title names its property and unit. {advice.for_grid(titles)}"
            )
        return header


def _with_the_rest(parts: list[Block], block: Block, used: list[int]) -> list[Block]:
    """The first part takes the other columns of numbers, so that they are named as unused."""
    rest = block.part([i for i in range(len(block.headers)) if i not in used and any(map(is_number, block.cells(i)))])
    first = parts[0]
    parts[0] = replace(
        first,
        headers=first.headers + rest.headers,
        columns=first.columns + [None] * len(rest.headers),
        rows=[own + other for own, other in zip(first.rows, rest.rows, strict=True)],
        numbers=(first.numbers or []) + (rest.numbers or []),
    )
    return parts

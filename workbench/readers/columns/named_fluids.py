"""Columns whose meaning depends on a fluid that their header or their title names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from workbench.fluids import Fluid, index_by_any_name, index_of, name_of
from workbench.quantities import GAMMAS, TWO_LIQUIDS
from workbench.readers.block import Block, setting_for
from workbench.readers.headers import parse_header
from workbench.readers.headers.column import FRACTIONS, Column
from workbench.readers.units import plain
from workbench.readers.vocabulary import words_for

_GAMMA_OF = re.compile(
    r"(?i)(?P<symbol>(?:γ|gamma)(?:[ _^]*(?:∞|inf))?)[ _,(\[]+(?:of )?(?P<fluid>.+?)(?: in .+?)?[)\]]?"
)
_SOLUTE = re.compile(r"(?i)(?:solubilit(?:y|ies)|activity coefficients?)\b.*?\b(?:of|for) (?P<fluid>.+?) in ")
_RICH = re.compile(r"(?P<fluid>.+)[- ]rich\b.*")
_AQUEOUS, _ORGANIC = (re.compile(rf"{words_for('liquids', name)}\b.*") for name in ("aqueous", "organic"))
_ONE = re.compile(r"(?<![\d^-])1(?!\d)")


@dataclass
class NamedFluids:
    """Of one file with two fluids. What it takes from a title goes into `assumed`."""

    fluids: Sequence[str | Fluid]
    title: str
    meanings: Mapping[str, str]
    assumed: dict[str, None]

    def settle(self, block: Block) -> Block:
        columns = list(block.columns)
        for i, header in enumerate(block.headers):
            if setting_for(header, block.number(i), self.meanings) is None:
                column = self._gamma(header) or columns[i]
                columns[i] = column and self._richer_liquid(self._of_solute(block, header, column))
        return replace(block, columns=columns)

    def _gamma(self, header: str) -> Column | None:
        """As in "γ∞ (water)" and gamma_water."""
        found = _GAMMA_OF.fullmatch(plain(header).strip())
        index = index_of(found["fluid"], self.fluids) if found else None
        return None if index is None else parse_header(GAMMAS[index])

    def _of_solute(self, block: Block, header: str, column: Column) -> Column:
        """Under "Solubility of water in butanol", a bare x or γ∞ is water's."""
        is_of_one_fluid = column.quantity in (*FRACTIONS, *TWO_LIQUIDS, GAMMAS[0]) and column.component == "1"
        if not is_of_one_fluid or _ONE.search(plain(header).casefold().replace(column.mark, "")) or self._gamma(header):
            return column
        titles = (_SOLUTE.search(title) for title in block.titles or [self.title])
        if {index_of(found["fluid"], self.fluids) for found in titles if found} != {1}:
            return replace(column, names_no_fluid=True)
        self.assumed[f'"{header}" is taken as that of {name_of(self.fluids[1])}, which the title names'] = None
        return replace(column, quantity=GAMMAS[1]) if column.quantity in GAMMAS else replace(column, component="2")

    def _richer_liquid(self, column: Column) -> Column:
        """A "butanol-rich phase" is the richer in butanol; and beside water, so is an "organic phase"."""
        index = None
        if found := _RICH.fullmatch(column.mark):
            has_it = [name_of(fluid).casefold().endswith(f"-{found['fluid']}") for fluid in self.fluids]  # 1-butanol
            index = has_it.index(True) if sum(has_it) == 1 else index_by_any_name(found["fluid"], self.fluids)
        elif _AQUEOUS.fullmatch(column.mark) or _ORGANIC.fullmatch(column.mark):
            index = index_of("water", self.fluids)
            index = 1 - index if index is not None and _ORGANIC.fullmatch(column.mark) else index
        return column if index is None else replace(column, quantity=TWO_LIQUIDS[1 - index], says_which=True)

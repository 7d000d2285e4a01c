"""Text among the rows. It is applied if it names their phase, and refused if it may say anything else about them."""

import re
from collections.abc import Iterator
from dataclasses import replace

from workbench.phases import PHASES
from workbench.readers.block import Block
from workbench.readers.grid import LayoutError
from workbench.readers.headers.column import Column
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.readers.layout.citations import is_citation
from workbench.readers.layout.lines import CALCULATED, fluids_in, stated_composition
from workbench.readers.layout.tables import Caption, Table
from workbench.readers.vocabulary import whole_words, words_for

_BUBBLE_OR_DEW = re.compile("(?i)" + words_for("phases", "bubble", "dew"))
_OF_A_PHASE = whole_words(words_for("phases", "bubble", "dew", "liquid", "vapour", "saturated"))
_NUMBERED_GROUP = re.compile(rf"(?i)\W*(?:\w+ )?{words_for('unread', 'bookkeeping', 'groups')}\b.*")
_FEW_WORDS = 6  # a longer line is a sentence, and no subheading


def take_phases(tables: list[Table]) -> None:
    """Give each table the phase that a line above its rows names. A lone title is only the file's name."""
    named = [[one for one in table.captions if _names_a_phase(one.text)] for table in tables]
    if sum(map(len, named)) == 1 and any(one in tables[0].above for one in named[0]):
        return
    phase = ""
    for table, own in zip(tables, named, strict=True):
        columns = [column for column in table.head.columns if column]
        has_own_phases = any(column.phase or column.is_dew or column.key == "phase" for column in columns)
        if has_own_phases or table.is_grid or table.across or "y1" in table.quantities:
            continue
        table.phase = phase = own[-1].text.strip(" :") if own else "" if table.has_own_header else phase
        table.forget({caption.line for caption in own})


def _names_a_phase(text: str) -> bool:
    text = text.strip(" :")
    return phase_of_cell(text) in PHASES or bool(_BUBBLE_OR_DEW.fullmatch(text))


def with_phase_column(block: Block) -> Block:
    """The block with the phase of its subheading as a last column, so that it is read as any such column is."""
    if not block.phase:
        return block
    rows = [[*row, block.phase] for row in block.rows]
    headers, columns = [*block.headers, "phase"], [*block.columns, Column("phase")]
    return replace(block, headers=headers, columns=columns, rows=rows, phase="")


def text_among_rows(name: str, tables: list[Table]) -> Iterator[Caption]:
    """Text that is passed over. It is refused if it may give the rows below it another T, P, fluid or kind."""
    first_rows_have_one = bool(tables) and any(_is_label(caption) for caption in tables[0].under_header)
    for number, table in enumerate(tables):
        is_title = table.has_own_header and (number == 0 or table.is_grid)
        takes_state_from_text = not table.has_own_header and table.constants.keys() - table.quantities
        for caption in () if is_title else table.above:
            if caption.sets_state or not caption.line:
                continue
            labels_rows = first_rows_have_one and not table.has_own_header and _is_label(caption)
            if takes_state_from_text or labels_rows or (number > 0 and _tells_of_others(caption, table)):
                raise LayoutError(
                    f'{name}, line {caption.line}: "{caption.text[:50]}" among the rows may start a new block. Write a '
                    'constant like "T = 250 K", give other fluids or kinds a column or file of their own, or put a # '
                    "before it."
                )
            yield caption
        yield from (caption for caption in table.under_header if not caption.sets_state)


def _is_label(caption: Caption) -> bool:
    """Whether a line may sort the rows, as a column of labels would. "Run 2" and a citation do not."""
    text = caption.text
    is_harmless = caption.sets_state or is_citation(text) or _NUMBERED_GROUP.fullmatch(text)
    return not is_harmless and len(text.split()) <= _FEW_WORDS


def _tells_of_others(caption: Caption, table: Table) -> bool:
    """Whether a line speaks of another fluid, composition or phase, or of calculated values."""
    text = caption.text
    names_a_phase = not table.is_mixture and _is_label(caption) and _OF_A_PHASE.search(text)
    return bool(fluids_in(text) or CALCULATED.search(text) or stated_composition(text) or names_a_phase)

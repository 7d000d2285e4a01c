"""Several datasets as one."""

from collections.abc import Sequence
from dataclasses import replace

from workbench.data.dataset import Dataset, both_files
from workbench.data.rows import stacked
from workbench.errors import InputError
from workbench.measurements import measurement_of, subject_of


def combine(parts: Sequence[Dataset]) -> Dataset:
    """All rows in one dataset, with the first one's order of fluids and its basis."""
    first = parts[0]
    if len(parts) == 1:
        return first
    _require_compatible(parts)
    units = {name: unit for part in reversed(parts) for name, unit in part.units.items()}
    frames, fluids = measurement_of(first).join(parts, units)
    return replace(
        first,
        title=f"{first.title} and {len(parts) - 1} more",
        fluids=tuple(fluids),
        rows=stacked(frames),
        units=units,
        inputs=[one for part in parts for one in part.inputs],
        warnings=[warning for part in parts for warning in part.warnings],
        unusable=frozenset().union(*(part.unusable for part in parts)),
        headers={key: header for part in parts for key, header in part.headers.items()},
        incidental=frozenset().union(*(part.incidental for part in parts)),
        open_questions=tuple(question for part in parts for question in part.open_questions),
        readings=[reading for part in parts for reading in part.readings],
    )


def _require_compatible(parts: Sequence[Dataset]) -> None:
    first = parts[0]
    seen: dict[str, str] = {}
    for part in parts:
        if subject_of(part) != subject_of(first):
            unlike = "hold a mixture and a pure fluid, or other unlike rows"
            raise InputError(f"{both_files(first, part)} {unlike}. Give them in separate runs.")
        if bool(part.fluids) != bool(first.fluids):
            raise InputError(
                f"Of {both_files(first, part)}, only one names its fluids. Name them for both with --fluids."
            )
        for one in part.inputs:
            table = one.sha256 + one.name.partition("#")[2]  # a workbook's sheets follow a #
            if table in seen:
                raise InputError(f"{seen[table]} and {one.name} are the same table. Give it once.")
            seen[table] = one.name

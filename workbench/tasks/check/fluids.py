"""Checks of the fluids themselves: what their names led to, and whether their constants can be right."""

from collections.abc import Iterator

from workbench.data.dataset import Dataset, fluid_of
from workbench.errors import InputError
from workbench.fluids import index_of
from workbench.predictors.trust import doubts_about
from workbench.results import Notice


def findings(data: Dataset) -> Iterator[Notice]:
    for name in data.fluids:
        try:
            fluid = fluid_of(data, name)
        except InputError:  # the checks of its kind of table say so
            continue
        yield from doubts_about(name, fluid)
    if data.constants and data.fluids and all(index_of(fluid, data.constants) is None for fluid in data.fluids):
        yield Notice(code="skipped", message="--constants names none of these fluids, and has no effect.")

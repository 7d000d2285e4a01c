"""`check`: what looks wrong in data, before any fit or comparison. Each measurement has its own checks."""

from collections.abc import Iterator
from typing import Any

from workbench.data.dataset import Dataset, fluid_of
from workbench.errors import InputError
from workbench.fluids import index_of, resolve_as_liquid
from workbench.measurements import split, subject_of
from workbench.predictors.validity import doubts_about
from workbench.readers.constants import Constants
from workbench.results import Notice
from workbench.tasks.load import Data, Fluids, as_dataset

REFUSALS = ("fluids-swapped", "pressure-unit", "temperature-unit", "not-vapour-pressure", "other-data")


def check(data: Data, fluids: Fluids = None, *, constants: Constants = None, **reading: Any) -> list[Notice]:
    """What was assumed in reading the data, and what looks wrong in them. `fit` and `compare` run the same checks."""
    return _findings(as_dataset(data, fluids, constants, **reading))


def screen(data: Dataset, force: bool) -> list[Notice]:
    """The checks' warnings. A grave finding is an error, unless forced."""
    notices = _findings(data)
    if notices and notices[0].code in REFUSALS and not force:
        raise InputError(f"{notices[0].message} {_cure(notices[0], data)}".strip())
    return notices


def _cure(finding: Notice, data: Dataset) -> str:
    """--force is offered only for a table that was understood."""
    if finding.code == "other-data":
        return ""
    return data.open_questions[0] if data.open_questions else "If the data are right as they are, give --force."


def _findings(data: Dataset) -> list[Notice]:
    """The grave ones first."""
    found = [notice for measurement, own in split(data).items() for notice in measurement.check_data(own)]
    found += [*_of_fluids(data), *data.warnings]
    return sorted(found, key=lambda notice: (notice.code != "other-data", notice.code not in REFUSALS))


def _of_fluids(data: Dataset) -> Iterator[Notice]:
    """What their names led to, and whether their constants can be right."""
    for name in data.fluids:
        try:
            fluid = resolve_as_liquid(name, data.constants) if subject_of(data) == "pair" else fluid_of(data, name)
        except InputError:  # the checks of its kind of table say so
            continue
        yield from doubts_about(name, fluid)
    if data.constants and data.fluids and all(index_of(fluid, data.constants) is None for fluid in data.fluids):
        yield Notice(code="skipped", message="--constants names none of these fluids, and has no effect.")

"""Checks of data before any fit or comparison: units that are off, fluids in the wrong order, impossible rows."""

from typing import Any

from workbench.data.dataset import AnyData, BinaryData, BlendData, MixedData
from workbench.errors import InputError
from workbench.readers import Data, Fluids, as_dataset
from workbench.readers.constants import Constants
from workbench.results import Notice
from workbench.tasks.check import binary, pure
from workbench.tasks.check.fluids import findings as fluid_findings

REFUSALS = ("fluids-swapped", "pressure-unit", "temperature-unit", "not-vapour-pressure")


def check(data: Data, fluids: Fluids = None, *, constants: Constants = None, **reading: Any) -> list[Notice]:
    """What was assumed in reading the data, and what looks wrong in them. `fit` and `compare` run the same checks."""
    return _findings(as_dataset(data, fluids, constants, **reading))


def screen(data: AnyData, force: bool) -> list[Notice]:
    """The checks' warnings. A grave finding is an error, unless forced."""
    notices = _findings(data)
    if notices and notices[0].code in REFUSALS and not force:
        raise InputError(f"{notices[0].message} If the data are right as they are, give --force.")
    return notices


def _findings(data: AnyData) -> list[Notice]:
    """The grave ones first."""
    found: list[Notice] = []
    if isinstance(data, BinaryData):
        found += binary.findings(data)
    elif not isinstance(data, BlendData | MixedData):
        found += pure.findings(data)
    found += fluid_findings(data)
    return sorted(found, key=lambda notice: notice.code not in REFUSALS) + data.warnings

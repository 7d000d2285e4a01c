"""What a measurement says of a finished fit: its calculated values, and its own warnings and checks."""

from dataclasses import dataclass, field

import pandas as pd

from workbench.fluids import Fluid
from workbench.quantities import Array
from workbench.results import Check, Notice, Parameter, Verdict


@dataclass
class CalculatedRows:
    property: str
    fluids: list[Fluid]
    equation: str
    rows: pd.DataFrame  # all of them, fitted or not
    compared: dict[str, tuple[Array, Array]]  # quantity → calculated values and data
    judged_by: list[str]  # the quantity of each fitted measurement that says whether the fit is good
    extra: dict[str, Array] = field(default_factory=dict)  # further columns for the points
    warnings: list[Notice] = field(default_factory=list)
    derived: dict[str, Parameter] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    remarks: list[Notice] = field(default_factory=list)
    verdicts: dict[tuple[str, str], Verdict] = field(default_factory=dict)  # on consistency, by source and measurement
    uncertainty: float = 0.0  # the largest standard uncertainty of the calculated values, as a share of their size

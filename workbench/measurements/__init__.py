"""The registry of measurements. Each is one module or folder here, behind the interface in `measurement`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset, part_of_rows
from workbench.errors import InputError
from workbench.measurements.activity_coefficient import ActivityCoefficient
from workbench.measurements.azeotrope import Azeotrope
from workbench.measurements.critical_point import CriticalPoint
from workbench.measurements.excess_enthalpy import ExcessEnthalpy
from workbench.measurements.excess_heat_capacity import ExcessHeatCapacity
from workbench.measurements.liquid_mixture import LiquidMixtureProperties, properties_in
from workbench.measurements.lle import LLE
from workbench.measurements.measurement import Measurement, Subject
from workbench.measurements.multicomponent_vle import MulticomponentVLE
from workbench.measurements.pair_measurement import PairMeasurement
from workbench.measurements.properties import MixtureProperties, PureProperties
from workbench.measurements.vapour_composition import VapourComposition
from workbench.measurements.vle import VLE
from workbench.measurements.vlle import VLLE
from workbench.quantities import Array
from workbench.results import FitResult, ModelScore, Notice, is_of_pair

#: From the general to the special: the last one that claims a row gets it. Of those in a fit, the first leads.
MEASUREMENTS: list[Measurement] = [
    PureProperties(),
    VLE(),
    MulticomponentVLE(),
    MixtureProperties(),
    LiquidMixtureProperties(),
    LLE(),
    VLLE(),
    Azeotrope(),
    ActivityCoefficient(),
    ExcessEnthalpy(),
    ExcessHeatCapacity(),
    VapourComposition(),
    CriticalPoint(),
]


def named(name: str) -> Measurement:
    for measurement in MEASUREMENTS:
        if measurement.name == name:
            return measurement
    raise InputError(f"The measurement {name!r} is not known. Use the program that added it.")


def title_of_block(name: str) -> str:
    """A block of a joint fit is a measurement, or one property of a pure fluid."""
    return next((one.title for one in MEASUREMENTS if one.name == name), name.replace("_", " "))


def positions_of_each(rows: pd.DataFrame) -> dict[Measurement, Array]:
    """Where each measurement's rows are, in the order of the registry."""
    names = rows["measurement"].to_numpy()
    present = sorted(map(named, set(names)), key=MEASUREMENTS.index)
    return {measurement: np.flatnonzero(names == measurement.name) for measurement in present}


def measurement_of(data: Dataset) -> Measurement:
    """The measurement of the first row. Any others have the same subject."""
    return named(data.rows["measurement"].iloc[0])


def subject_of(data: Dataset) -> Subject:
    return measurement_of(data).subject


def split(data: Dataset) -> dict[Measurement, Dataset]:
    """The data of each measurement, with the files that they came from."""
    parts = {}
    for measurement, positions in positions_of_each(data.rows).items():
        rows = part_of_rows(data.rows, positions)
        files = data.inputs if rows is data.rows else [one for one in data.inputs if one.name in set(rows["file"])]
        parts[measurement] = replace(data, rows=rows, inputs=files)
    return parts


def pair_measurement_for(property: str) -> PairMeasurement | None:
    """The measurement of two fluids that gives this property."""
    return next((one for one in MEASUREMENTS if isinstance(one, PairMeasurement) and property in one.properties), None)


def pair_property_named(name: str) -> str | None:
    """The property by which --property asks for a measurement of two fluids, if this is the name of one."""
    key = name.casefold().replace("-", "_").replace(" ", "_").removesuffix("s")
    return next(
        (one.properties[0] for one in MEASUREMENTS if isinstance(one, PairMeasurement) and one.name == key), None
    )


def with_property(data: Dataset, property: str | None) -> Dataset:
    """Of several measurements of a pair, the one that --property asks for.

    With none, those to which a mixture model is fitted come before the properties of the liquid.
    """
    if subject_of(data) != "pair":
        return data
    parts, of_liquid = split(data), properties_in(data.rows)
    of_model = [measurement for measurement in parts if isinstance(measurement, PairMeasurement)]
    if property in of_liquid or (not property and not of_model):
        return as_liquid_mixture(data)
    if not property:
        return _without_liquid_mixture(data, of_model, of_liquid) if of_liquid else data
    if (wanted := pair_measurement_for(property)) and wanted in parts:
        return parts[wanted]
    holds = " and ".join([*(measurement.title for measurement in of_model), *of_liquid])
    raise InputError(f"{data.name} holds {holds}, with no {property} to use. Leave --property out.")


def as_liquid_mixture(data: Dataset) -> Dataset:
    """The rows of two fluids that have a property of the liquid, whatever else they were read as."""
    rows = data.rows
    if "z1" in rows:
        rows = rows.rename(columns={"z1": "x1"}).drop(columns=["z2", "fluid"])
    rows = rows[rows["x1"].notna() & rows[properties_in(rows)].notna().any(axis=1)]
    kept = ["file", "line", "source", "kind", "measurement", "T", "P", "x1", *properties_in(rows)]
    rows = rows[[name for name in rows if name.removeprefix("u(").removesuffix(")") in kept]].dropna(axis=1, how="all")
    rows = rows.assign(measurement=LiquidMixtureProperties.name).reset_index(drop=True)
    return replace(data, rows=rows, inputs=[one for one in data.inputs if one.name in set(rows["file"])])


def is_liquid_mixture(data: Dataset) -> bool:
    return set(data.rows["measurement"]) == {LiquidMixtureProperties.name}


def _without_liquid_mixture(data: Dataset, of_model: list[PairMeasurement], of_liquid: list[str]) -> Dataset:
    rows = data.rows[data.rows["measurement"].isin([measurement.name for measurement in of_model])]
    rows = rows[[name for name in rows if name == "x1" or rows[name].notna().any()]].reset_index(drop=True)
    message = (
        f"{data.name} also holds the liquid's {' and '.join(of_liquid)}. For that, give --property {of_liquid[0]}."
    )
    inputs = [one for one in data.inputs if one.name in set(rows["file"])]
    return replace(data, rows=rows, inputs=inputs, warnings=[*data.warnings, Notice(code="skipped", message=message)])


def points_of(fit: FitResult) -> pd.DataFrame:
    """A fit's points with the column `measurement`, which is saved only where there are several."""
    if "measurement" in fit.points:
        return fit.points
    if fit.liquid_mixture:
        return fit.points.assign(measurement=LiquidMixtureProperties.name)
    of_pair = pair_measurement_for(fit.property) if is_of_pair(fit) else None
    return fit.points.assign(measurement=(of_pair or PureProperties).name)


def split_result(fit: FitResult) -> dict[Measurement, FitResult]:
    """The fit as each of its measurements sees it: with only that one's points."""
    return {
        measurement: fit.model_copy(update={"points": fit.points.iloc[positions].reset_index(drop=True)})
        for measurement, positions in positions_of_each(points_of(fit)).items()
    }


def measurement_of_score(score: ModelScore) -> Measurement:
    """The measurement that a comparison's score belongs to."""
    if score.measurement:
        return named(score.measurement)
    if "x3" in score.points:
        return named(MulticomponentVLE.name)
    return (pair_measurement_for(score.property) if "x1" in score.points else None) or named(PureProperties.name)

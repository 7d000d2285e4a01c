"""A fitted mixture model at all the rows: what each of its measurements says of it, put together."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.dataset import part_of_rows
from workbench.equilibrium.interface import MixtureModel
from workbench.measurements.calculated_rows import CalculatedRows
from workbench.measurements.joint import pair_measurements
from workbench.measurements.pair_measurement import leading_objective
from workbench.quantities import Array
from workbench.regression.fit import Fit, part_of
from workbench.results import Notice


def calculate_rows(fit: Fit, rows: pd.DataFrame) -> CalculatedRows:
    mixture, measurements = leading_objective(fit.problem.objective).mixture, pair_measurements(rows)
    parts = [
        measurement.calculate_rows(part_of(fit, measurement.name), mixture, part_of_rows(rows, positions))
        for measurement, positions in measurements.items()
    ]
    whole = parts[0] if len(parts) == 1 else _joined(fit, rows, parts, list(measurements.values()))
    whole.warnings += _unusual_values(fit, mixture)
    return whole


def _joined(fit: Fit, rows: pd.DataFrame, parts: list[CalculatedRows], positions: list[Array]) -> CalculatedRows:
    """Each column has a value in the rows of its own measurement, and NaN in the others."""
    fitted = list(pair_measurements(fit.rows))
    whole = replace(parts[0], rows=rows, compared={}, extra={}, warnings=[], checks=[], remarks=[], verdicts={})
    judged = (name for one, own in pair_measurements(fit.rows).items() for name in one.judged_by(fit.rows.iloc[own]))
    whole.property, whole.judged_by = fitted[0].properties[0], list(dict.fromkeys(judged))
    whole.uncertainty = parts[list(pair_measurements(rows)).index(fitted[0])].uncertainty  # that of the leading one
    for part, own in zip(parts, positions, strict=True):
        for name, (calculated, data) in part.compared.items():
            all_calculated, all_data = whole.compared.setdefault(name, (_blank(calculated, rows), _blank(data, rows)))
            all_calculated[own], all_data[own] = calculated, data
        for name, values in part.extra.items():
            whole.extra.setdefault(name, _blank(values, rows))[own] = values
        whole.warnings += part.warnings
        whole.checks += part.checks
        whole.remarks += part.remarks
        whole.verdicts |= part.verdicts
    for name, (calculated, _) in whole.compared.items():  # one measurement may lack the data that another has
        if (uncompared := whole.extra.pop(f"{name}_calculated", None)) is not None:
            np.copyto(calculated, uncompared, where=np.isfinite(uncompared))
    return whole


def _blank(like: Array, rows: pd.DataFrame) -> Array:
    return np.zeros(len(rows), bool) if like.dtype == bool else np.full(len(rows), np.nan)


def _unusual_values(fit: Fit, mixture: MixtureModel) -> Iterator[Notice]:
    for name, parameter in mixture.parameters.items():
        if abs(float(fit.values[name]) - parameter.centre) > parameter.usual:
            how = f"far from {parameter.centre:g}" if parameter.centre else "large"
            yield Notice(code=f"unusual-{name}", message=f"This {name} is unusually {how}. Check the fluids and units.")

"""Tables of a model's or a saved fit's values, in the form of a data file."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from workbench.datasets import Fluids, fluid_list
from workbench.datasets.constants import Constants, read_constants
from workbench.equilibrium import newton, solver
from workbench.equilibrium.mixture import Mixture
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid, index_of, name_of, resolve
from workbench.models.model import Model
from workbench.quantities import ATM, QUANTITIES, Array, property_named
from workbench.results import FitResult, values_of
from workbench.validation import predictions
from workbench.validation.predictions import ModelName

_MOST_ROWS = 1_000_000
_PER_MASS = ("density", "cp", "enthalpy")


def table(
    model: ModelName,
    fluids: Fluids = None,
    *,
    T: ArrayLike | None = None,
    P: ArrayLike | None = None,
    x1: ArrayLike | None = None,
    property: str | None = None,
    k12: float | None = None,
    constants: Constants = None,
) -> pd.DataFrame:
    """Evaluate a model or saved fit at every combination of T (K), P (Pa) and x1.

    The columns are headed as in a data file, so `fit` and `compare` read the frame back. Its `attrs` hold the
    fluids, kind, source and warnings. A mixture takes two of T, P and x1; T alone gives 21 compositions.
    """
    found, own = predictions.find(model), read_constants(constants)
    chosen: list[Fluid | str] = [resolve(fluid, own) for fluid in fluid_list(fluids)]
    if isinstance(found, FitResult):
        if (
            k12 is not None
            or own
            or [index_of(fluid, found.fluids) for fluid in chosen] not in ([], [0, 1][: len(found.fluids)])
        ):
            raise InputError(f"{found.name} has its own fluids, constants and parameters. Leave those options out.")
        chosen = list(found.fluids) or [""]
    if not 0 < len(chosen) < 3:
        raise InputError("Name one fluid, or the two of a mixture, with --fluids.")
    if k12 is not None and not (len(chosen) == 2 and isinstance(found, Model) and found.cubic):
        raise InputError("--k12 is for a cubic and two fluids, and would have no effect here. Leave it out.")
    if len(chosen) == 1 and (T is None or x1 is not None):
        raise InputError("A pure fluid's table needs --T, as in --T 300:600:50, and takes no --x1.")
    if len(chosen) == 2 and x1 is None and (T is None or P is None):
        x1 = np.linspace(0, 1, 21)
    axes = {
        name: np.ravel(values).astype(float) for name, values in (("P", P), ("T", T), ("x1", x1)) if values is not None
    }
    if not 0 < np.prod([float(len(values)) for values in axes.values()]) <= _MOST_ROWS:
        raise InputError(f"A table has from 1 to {_MOST_ROWS:,} rows. Change the ranges or their steps.")
    states = {name: grid.ravel() for name, grid in zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True)}
    for name, values in states.items():
        if (bad := ~((values > 0) if name == "T" else (values >= 0)) | (values > (1 if name == "x1" else 1e12))).any():
            raise InputError(f"{name} = {values[bad][0]:g} is not possible. Check the value and its unit.")

    warnings: list[str] = []
    if len(chosen) == 2:
        columns, inside = _mixture(found, [resolve(fluid) for fluid in chosen], states, k12, warnings)
    else:
        columns, inside = _pure(found, chosen[0], states, property and property_named(property), warnings)
    frame = pd.DataFrame(columns)
    if gaps := int(frame.filter(regex=r"^(?!u\()").isna().any(axis=1).sum()):
        warnings.append(f"{gaps} of {len(frame)} rows have empty cells, where the model has no solution.")
    if not inside.all():
        whose = "the fitted data" if isinstance(found, FitResult) else found.name
        warnings.append(
            f"{(~inside).sum()} of {len(frame)} rows are outside the range of {whose}: they are extrapolated."
        )
        frame["range"] = np.where(inside, "inside", "outside")
    source = f"fit {found.name} ({found.model})" if isinstance(found, FitResult) else found.name
    frame.attrs = {
        "fluids": ", ".join(map(name_of, chosen)),
        "kind": "computed",
        "source": source,
        "warnings": warnings,
    }
    return frame


def _column(name: str, values: Array, per_mass: bool = False, heading: str = "") -> dict[str, Array]:
    quantity = QUANTITIES[name]
    return {quantity.heading(per_mass, heading): values / quantity.unit(per_mass).scale}


def _pure(
    model: Model | FitResult, fluid: Fluid | str, states: dict[str, Array], only: str | None, warnings: list[str]
) -> tuple[dict[str, Array], Array]:
    names = [only] if only else [model.property] if isinstance(model, FitResult) else list(model.predicts)
    if not names:
        raise InputError(f"The model {model.name} has no values until it is fitted. Name a saved fit instead.")
    by_pressure = [name for name in names if QUANTITIES[name].needs_pressure]
    if "P" in states and by_pressure:
        names = by_pressure
    elif by_pressure:
        states = states | {"P": np.full_like(states["T"], ATM)}
        warnings.append("No pressure was given, so 1 atm is assumed.")
    columns = _column("T", states["T"]) | (_column("P", states["P"]) if by_pressure else {})
    inside, faults = np.ones(len(states["T"]), bool), []
    for name in names:
        per_mass = name in _PER_MASS and isinstance(fluid, Fluid) and fluid.M is not None
        per_mass = model.units[model.property].per_mass if isinstance(model, FitResult) else per_mass
        try:
            values, within = predictions.predict(model, name, fluid, states, per_mass)
        except NotApplicable as fault:
            faults.append(fault)
            continue
        if np.isfinite(values).any() or len(names) == 1:
            columns |= _column(name, values, per_mass)
            inside &= within
        if isinstance(model, FitResult):
            columns |= _column(name, predictions.curve(model, states)[1], per_mass, f"u({name})")
            if name == "B":
                unit = QUANTITIES["B"].unit(per_mass)
                slope = predictions.form_of(model).by_temperature(states, values_of(model))
                columns[f"dB/dT [{unit.symbol}/K]"] = slope / unit.scale
    if len(faults) == len(names):
        raise faults[0]
    warnings += dict.fromkeys(map(str, faults))
    return columns, inside


def _mixture(
    model: Model | FitResult, fluids: list[Fluid], states: dict[str, Array], k12: float | None, warnings: list[str]
) -> tuple[dict[str, Array], Array]:
    if len(states) != 2:
        raise InputError("A mixture's table takes two of --T, --P and --x1.")
    if isinstance(model, Model) and model.bubble and "P" not in states:
        P, y1, inside = predictions.predict_bubble(model, fluids, states["T"], states["x1"], k12)
        return _column("T", states["T"]) | _column("P", P) | {"x1": states["x1"], "y1": y1}, inside
    if isinstance(model, FitResult):
        mixture = predictions.mixture_of(model)
    else:
        mixture = Mixture(fluids, model.name, k12=k12 or 0.0)
        warnings += ["No k12 was given, so it is 0. Give --k12, or a saved fit as --model."] * (k12 is None)
    problem = solver.FLASH if "x1" not in states else solver.BUBBLE_P if "T" in states else solver.BUBBLE_T
    given: dict[str, Array] = {name: states[name] for name in ("T", "P", "x1") if name in states}
    values = vars(mixture._solve(problem, dict(given)))
    columns = {
        heading: column for name in ("T", "P", "x1", "y1") for heading, column in _column(name, values[name]).items()
    }
    if problem == solver.FLASH:
        lean, rich = (mixture.flash(states["T"], states["P"], end).x1 for end in (0.0, 1.0))
        if count := (abs(lean - rich) > 1e-4).sum():
            warnings.append(
                f"{count} rows have a second solution, across an azeotrope. Give --x1 instead of --P to see all."
            )
    if not isinstance(model, FitResult):
        return columns, np.ones(len(values["T"]), bool)
    for variable, size in predictions.equilibrium_spread(model, problem, *given.values()).items():
        name = ("T", "P", "x1", "y1")[variable]
        scale = values[name] * (1 - values[name] if variable >= newton.X else 1)
        columns |= _column(name, size * scale, heading=f"u({name})")
    return columns, predictions.within_data(model, values) | ~values["ok"]

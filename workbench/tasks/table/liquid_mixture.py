"""The table of a saved fit of a liquid mixture's property: the property, its excess, and the partial volumes."""

import numpy as np
from numpy.typing import ArrayLike

from workbench.data.columns import Columns, column
from workbench.errors import InputError
from workbench.fluids.blends import by_mole
from workbench.measurements.liquid_mixture.figures import derived_units
from workbench.predictors.liquid_mixture import covers, equation_of, with_uncertainty
from workbench.quantities import Array
from workbench.results import FitResult


def compositions(fit: FitResult, x1: ArrayLike | None, z: ArrayLike | None, w: ArrayLike | None) -> ArrayLike:
    """x1 as it is given; or from the fractions of one mixture, of which the second may be left out; or 21 of them."""
    if sum(one is not None for one in (x1, z, w)) > 1:
        raise InputError("Give the composition once: with --x1, --z or --w.")
    if (given := w if z is None else z) is None:
        return np.linspace(0, 1, 21) if x1 is None else x1
    first, *second = np.ravel(given).astype(float)
    if not 0 <= first <= 1 or (second and not np.isclose(first + sum(second), 1, atol=2e-3)) or len(second) > 1:
        raise InputError(
            "--z and --w give one mixture: the fractions of both fluids, or of the first. For more, give --x1."
        )
    return first if w is None else by_mole(np.array([first, 1 - first]), fit.fluids)[0]


def liquid_mixture_columns(fit: FitResult, states: dict[str, Array], only: str | None) -> tuple[Columns, Array]:
    if "T" not in states:
        raise InputError("A table of a liquid mixture needs --T, as in --T 290:320:10.")
    offered, units = [fit.property, *equation_of(fit).derived], derived_units(fit.property)
    if only and only not in offered:
        raise InputError(f"{fit.name} is a fit of {fit.property}, and gives no {only}. Leave --property out.")
    columns: Columns = {}
    for state in (state for state in ("T", "P", "x1") if state in states):
        columns |= column(state, states[state])
    for name in [only] if only else offered:
        for heading, values in zip(
            (name, f"u({name})"), with_uncertainty(fit, name, states["T"], states["x1"]), strict=True
        ):
            if name == fit.property:
                columns |= column(name, values, fit.units[name].per_mass, heading)
            else:
                columns[f"{heading} [{units[name].symbol}]".removesuffix(" []")] = values / units[name].scale
    return columns, covers(fit, states)

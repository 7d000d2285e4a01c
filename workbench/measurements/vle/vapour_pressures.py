"""What an activity model needs of the pure fluids for vapour-liquid equilibrium: their vapour pressures."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.isotherms_and_isobars import is_isobaric, isotherm_labels
from workbench.data.rows import places
from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.equations import OWN_PURE_ROWS
from workbench.models.model import Model

_FADING = 10.0  # K beyond the isotherms, over which a pure row's correction fades out
_MISTYPED = 0.25  # in ln P: a pure row that is further from the known vapour pressure does not replace it


def require_liquids(model: Model, fluids: Sequence[Fluid], rows: pd.DataFrame) -> None:
    for fluid in fluids:
        if (hot := rows["T"] >= fluid.Tc).any():
            raise NotApplicable(
                f"{places(rows[hot])}: {fluid.name} is above its critical {fluid.Tc:g} K, where it has no vapour "
                f"pressure, and {model.name} needs one. Use a cubic, such as pr+twu+wong-sandler or "
                "pr+twu+huron-vidal; or give --T-max."
            )


def on_own_pure_rows(fluid: Fluid, rows: pd.DataFrame, end: int) -> Fluid:
    """The fluid with its vapour pressure brought onto each isotherm's own pure row, where there is one."""
    rows = rows[~rows["role"].isin(["excluded", "weight 0"])]
    T, P, is_own = rows["T"].to_numpy(), rows["P"].to_numpy(), rows["x1"].to_numpy() == end
    if not is_own.any() or (labels := isotherm_labels(T)) is None or is_isobaric(T, P):
        return fluid
    assert fluid.vapour_pressure
    curve = replace(fluid.vapour_pressure, factors=())
    miss = np.log(P) - curve.ln_P(T)
    is_own &= abs(miss) < _MISTYPED
    factors: list[tuple[float, float]] = []
    for label in np.unique(labels):
        on_it = labels == label
        factor = float(np.exp(miss[on_it & is_own].mean())) if (on_it & is_own).any() else 1.0
        factors += [(float(edge), factor) for edge in np.unique([T[on_it].min(), T[on_it].max()])]
    if not is_own.any():
        return fluid
    factors = [(factors[0][0] - _FADING, 1.0), *factors, (factors[-1][0] + _FADING, 1.0)]
    return replace(
        fluid,
        vapour_pressure=replace(curve, factors=tuple(factors)),
        notes=(*dict.fromkeys([*fluid.notes, OWN_PURE_ROWS]),),
    )

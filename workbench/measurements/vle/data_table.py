"""The measured rows as a paper prints them: T, P, x and y, with the activity coefficients that follow from them."""

import numpy as np
import pandas as pd

from workbench import models
from workbench.data.rows import column_of, is_pure
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import Coordinates
from workbench.figures.display import Display
from workbench.figures.table import Table, in_one_column
from workbench.fluids.equations import for_readers
from workbench.fluids.fluid import vapour_pressure_of
from workbench.measurements.vle.activity_figures import gammas_of, vapour_of
from workbench.measurements.vle.consistency import HIGHEST_PRESSURE, associates
from workbench.models.completion import completed
from workbench.results import FitResult

_DERIVED = ("γ1", "γ2", "gE/RT")


def data_table(fit: FitResult, shown: Display) -> list[Table]:
    """None unless some row has both phases, at a low pressure, of two liquids whose vapours do not associate.

    γ takes an activity model's vapour pressures even after a fit of a cubic, whose own may be off by percents.
    """
    points = fit.points
    measured = Coordinates(*(column_of(points, name) for name in Coordinates._fields))
    is_usable = np.isfinite(measured.x1 + measured.y1) & ~is_pure(measured.x1) & (measured.P <= HIGHEST_PRESSURE)
    is_usable &= min(fluid.Tc for fluid in fit.fluids) > measured.T
    if not is_usable.any() or any(map(associates, fit.fluids)):
        return []
    nrtl = models.named("nrtl")
    fluids = [completed(nrtl, fluid, measured.T[is_usable]) for fluid in fit.fluids]
    first, second = np.where(is_usable, gammas_of(measured, mixture_model(nrtl, fluids), vapour_of(fit)), np.nan)
    excess = measured.x1 * np.log(first) + (1 - measured.x1) * np.log(second)

    columns = {"source": points["source"].to_numpy()} if points["source"].nunique() > 1 else {}
    columns |= {shown.axis(name): shown(name, getattr(measured, name)) for name in "TP"}
    columns |= {"x1": measured.x1, "y1": measured.y1, **dict(zip(_DERIVED, (first, second, excess), strict=True))}
    frame = pd.DataFrame(columns)
    curves = ", and ".join(f"of {fluid.name} from {vapour_pressure_of(fluid).source}" for fluid in fluids)
    caption = (
        f"Vapour-liquid equilibrium of {fluids[0].name} (1) + {fluids[1].name} (2). γ = y Φ P/(x Psat), "
        f"with Φ of {vapour_of(fit).title}, and Psat {for_readers(curves)}. {_uncertainties(points, shown)}"
    )
    if (~is_usable & np.isfinite(measured.x1 + measured.y1) & ~is_pure(measured.x1)).any():
        caption += " No γ is given above 1 MPa or a critical temperature."
    printed = frame.assign(**{name: frame[name].map("{:.3f}".format).replace("nan", "") for name in _DERIVED})
    given = frame.columns.drop([*_DERIVED, "source"], errors="ignore")
    printed = printed.assign(**{name: in_one_column(frame[name]) for name in given})
    return [Table("data", caption, frame, printed)]


def _uncertainties(points: pd.DataFrame, shown: Display) -> str:
    stated = []
    for name in Coordinates._fields:
        if (sizes := pd.Series(column_of(points, f"u({name})")).dropna() / shown.unit(name).scale).size:
            span = " to ".join(dict.fromkeys(f"{size:.2g}" for size in (sizes.min(), sizes.max())))
            unit = (
                shown.symbol(name).removesuffix("g") if name == "P" and shown.unit("P").offset else shown.symbol(name)
            )
            stated.append(f"u({name}) = {span} {unit if name in 'TP' else ''}".strip())
    return f"Standard uncertainties: {', '.join(stated)}." if stated else "No uncertainties were stated."

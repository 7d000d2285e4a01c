"""Figures of a binary fit against the liquid's composition: the vapour's, and the activity coefficients."""

import numpy as np

from workbench import models
from workbench.data.rows import column_of, is_pure
from workbench.equilibrium.interface import Coordinates, MixtureModel, State
from workbench.figures.chart import Chart, Panel, Series, in_a_grid
from workbench.figures.markers import row_markers
from workbench.measurements.vle.consistency import HIGHEST_PRESSURE, associates
from workbench.measurements.vle.sections import Section
from workbench.models.activity import vapours
from workbench.predictors.pair import mixture_of
from workbench.quantities import Array
from workbench.results import FitResult

_TRACE = 1e-9  # a smaller mole fraction is lost in the rounding of 1 − x₁
_WIDE = 15  # a γ that calls for a logarithmic axis


def _measured(fit: FitResult) -> Coordinates:
    return Coordinates(*(column_of(fit.points, name) for name in Coordinates._fields))


def xy_diagrams(fit: FitResult, drawn: list[Section]) -> Chart:
    measured, name, panels = _measured(fit), fit.fluids[0].name, []
    for section in drawn:
        series = [
            Series(section.curve.states.x1, section.curve.states.y1, models.in_print(fit.model), "solid"),
            Series([0, 1], [0, 1], "y = x", "dotted"),
            *row_markers(fit.points, measured.x1, measured.y1, section.rows),
        ]
        labels = f"x of {name} [mol/mol]", f"y of {name} [mol/mol]"
        panels.append(Panel(*labels, series, section.title, xlim=(0, 1), ylim=(0, 1)))
    return in_a_grid("x-y", "x-y diagram: the vapour against the liquid.", panels)


def activity_coefficients(fit: FitResult, drawn: list[Section]) -> list[Chart]:
    """No figure unless some curve has two pure liquids to refer to, and a vapour that is simple enough."""
    measured, panels = _measured(fit), []
    if any(associates(fluid) for fluid in fit.fluids) and not models.named(fit.model).is_activity_model:
        return []
    for section in drawn:
        is_subcritical = measured.T[section.rows].max() < min(fluid.Tc for fluid in fit.fluids)
        if is_subcritical and measured.P[section.rows].max() <= HIGHEST_PRESSURE:
            panels.append(_activity_panel(fit, section, measured))
    if not panels:
        return []
    caption = (
        "Activity coefficients, γ = y Φ P/(x Psat): of the model as lines, and as points from the rows' P, x and y. "
        f"Both take the model's own Psat, and Φ from {vapour_of(fit).title}."
    )
    if len(panels) < len(drawn):
        caption += " Curves above 1 MPa or a critical temperature are left out."
    return [in_a_grid("activity-coefficients", caption, panels)]


def vapour_of(fit: FitResult) -> vapours.Vapour:
    """An activity model's own, so that the lines are exactly its γ. Any other model's vapour is a real one."""
    model = models.named(fit.model)
    return model.vapour if model.is_activity_model else models.named("nrtl+tsonopoulos").vapour


@np.errstate(all="ignore")
def gammas_of(states: State | Coordinates, mixture: MixtureModel, vapour: vapours.Vapour) -> Array:
    """Of both fluids, with the mixture's vapour pressures. NaN where a phase lacks the fluid or its composition."""
    x, y = np.array([states.x1, 1 - states.x1]), np.array([states.y1, 1 - states.y1])
    boiling = np.array([mixture.saturation_pressure(i, states.T) for i in (0, 1)])
    ln_phi = vapour.function(list(y), states.T, states.P, mixture.fluids, list(boiling))
    gammas = np.array([y[i] * np.exp(ln_phi[i]) * states.P / (x[i] * boiling[i]) for i in (0, 1)])
    return np.where((x > _TRACE) & (y > _TRACE) & (states.P <= HIGHEST_PRESSURE), gammas, np.nan)


def _activity_panel(fit: FitResult, section: Section, measured: Coordinates) -> Panel:
    states, shown = section.curve.states, section.rows & ~is_pure(measured.x1)
    lines, points = (gammas_of(one, mixture_of(fit), vapour_of(fit)) for one in (states, measured))
    series = [
        Series(states.x1, lines[0], f"γ of {fit.fluids[0].name}", "solid"),
        Series(states.x1, lines[1], f"γ of {fit.fluids[1].name}", "dashed"),
        *row_markers(fit.points, measured.x1, points[0], shown),
    ]
    if second := row_markers(fit.points, measured.x1, points[1], shown, vapour=True):
        keys = (("full", fit.fluids[0].name), ("pale", fit.fluids[1].name))
        series += [*second, *(Series([], [], f"measured γ of {name}", marker=0, fill=fill) for fill, name in keys)]
    is_wide = bool((abs(np.log(lines)) > np.log(_WIDE)).any())
    label = f"x of {fit.fluids[0].name} [mol/mol]"
    return Panel(label, "activity coefficient γ", series, section.title, log=is_wide, xlim=(0, 1))

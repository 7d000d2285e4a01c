"""Barker's method: fit a flexible gE to the pressures alone, and the vapour follows by the Gibbs-Duhem equation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench import models
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import Coordinates, Solution
from workbench.fluids import Fluid
from workbench.fluids.vapour_pressures import best_curve
from workbench.models.activity.excess_gibbs import ExcessGibbs
from workbench.models.activity.vapours import second_virial
from workbench.models.interactions import Interaction, Matrix
from workbench.quantities import Array, R

#: How large each parameter may well be. Where the rows do not fix one, it stays small, and its doubt passes on to y.
_USUAL = {"A12": 3.0, "B12": 1.0, "C12": 0.5, "D12": 0.3, "E12": 0.3, "h12": 1.5, "f12": 0.03, "g12": 0.03}
_ESTIMATED_VAPOUR_PRESSURE = 0.3  # f or g, where no equation covers the rows
_VIRIAL_ERROR = 0.25  # relative: B comes from a correlation without polar terms
_GOOD_PRESSURE = 0.002  # the relative error of a careful measurement, with that of T and x
_ROUGH = 0.01  # the same, for the start
_MOST_STEPS = 6
_SETTLED = 0.005  # a step in y after which the next would be negligible


@dataclass(frozen=True)
class Prediction:
    """What the pressures of one isotherm or isobar say about its vapour."""

    y1: Array
    y1_errors: Array  # a row for each y₁, and a column for each independent cause of doubt
    scatter: float  # of ln P around the fit; NaN if there is no fit
    ln_P_misses: Array  # the fit − each row


@dataclass(frozen=True)
class _Step(Prediction):
    change: Array  # of the parameters
    is_last: bool


def _redlich_kister(x: Sequence[Any], T: Any, fluids: Sequence[Fluid], *matrices: Matrix) -> Any:
    """x₁x₂ (A + B d + C d² + D d³ + E d⁴ + h (T₀/T − 1)) + x₁ f + x₂ g, with d = x₁ − x₂.

    h stands for the heat of mixing, which matters on an isobar. f and g correct the ln of the vapour pressures.
    """
    A, B, C, D, E, h, f, g, T0 = (matrix[0][1] for matrix in matrices)
    d = x[0] - x[1]
    return x[0] * x[1] * (d * (d * (d * (d * E + D) + C) + B) + (A + h * (T0 / T - 1))) + x[0] * f + x[1] * g


_EXCESS = ExcessGibbs(_redlich_kister, [Interaction(symbol) for symbol in "ABCDEhfgT"])


@np.errstate(all="ignore")
def predictions(fluids: Sequence[Fluid], curves: Sequence[Coordinates]) -> list[Prediction]:
    """Each curve has its own parameters. All are solved together, which takes no longer than one."""
    rows = Coordinates(*np.concatenate(curves, axis=1))
    owner = np.repeat(np.arange(len(curves)), [len(curve.T) for curve in curves])
    fluids = [with_vapour_pressure(fluid, rows.T) for fluid in fluids]
    model = mixture_model(replace(models.named("nrtl+tsonopoulos"), excess=_EXCESS), fluids)  # only its vapour is kept
    usual = np.array([_usual_sizes(fluids, curve.T) for curve in curves])
    mean_T = np.array([curve.T.mean() for curve in curves])

    def bubble_points(parameters: Array) -> list[Solution]:
        values = dict(zip(_USUAL, parameters[owner].T, strict=True)) | {"T12": mean_T[owner]}
        solution = model.solve(values, {"T": rows.T, "x1": rows.x1}, by=list(_USUAL))
        return [solution.take(owner == i) for i in range(len(curves))]

    ideal = bubble_points(np.zeros(usual.shape))
    parameters = np.array([_start(*one) for one in zip(ideal, curves, usual, strict=True)])  # a row for each curve
    for _ in range(_MOST_STEPS):
        steps = [_step(*one) for one in zip(bubble_points(parameters), curves, parameters, usual, strict=True)]
        if all(step.is_last for step in steps):
            break
        parameters += [step.change for step in steps]
    return [
        Prediction(
            step.y1,
            np.column_stack([step.y1_errors, _error_from_vapour(fluids, curve._replace(y1=step.y1))]),
            step.scatter if step.is_last else np.nan,
            step.ln_P_misses,
        )
        for step, curve in zip(steps, curves, strict=True)
    ]


def with_vapour_pressure(fluid: Fluid, T: Array) -> Fluid:
    """Without the factors that a fit may have added, so that every model's fit gets the same verdict."""
    return replace(fluid, vapour_pressure=replace(best_curve(fluid, T), factors=()))


def _usual_sizes(fluids: Sequence[Fluid], T: Array) -> list[float]:
    sizes = dict(_USUAL)
    for name, fluid in zip(("f12", "g12"), fluids, strict=True):
        curve = best_curve(fluid)
        if curve.origin == "estimate" or np.isnan(curve(T)).any():
            sizes[name] = _ESTIMATED_VAPOUR_PRESSURE
    return list(sizes.values())


def _slopes(bubble: Solution) -> tuple[Array, Array]:
    """Of ln P and of y₁, with a column for each parameter."""
    changes = bubble.derivatives.values()
    return np.stack([one.P / bubble.nearest.P for one in changes], -1), np.stack([one.y1 for one in changes], -1)


def _start(ideal: Solution, rows: Coordinates, usual: Array) -> Array:
    """A linear fit to the ln of both partial pressures, from an ideal liquid.

    P alone may have a false minimum, which would fail sound rows. So y chooses the minimum, and has no further say.
    """
    of_ln_P, of_y1 = _slopes(ideal)
    y = np.r_[ideal.nearest.y1, 1 - ideal.nearest.y1]
    measured = np.r_[rows.y1, 1 - rows.y1]
    jacobian = np.r_[of_ln_P, of_ln_P] + np.r_[of_y1, -of_y1] / y[:, None]
    miss = np.log(np.tile(ideal.nearest.P / rows.P, 2) * y / measured)
    usable = np.isfinite(miss) & np.isfinite(jacobian).all(1)
    weights = measured[usable] / _ROUGH
    stacked = np.r_[jacobian[usable] * weights[:, None], np.diag(1 / usual)]
    return np.linalg.lstsq(stacked, np.r_[-miss[usable] * weights, np.zeros(len(usual))], rcond=None)[0]


def _step(bubble: Solution, rows: Coordinates, parameters: Array, usual: Array) -> _Step:
    """A Gauss-Newton step for Σ(Δln P/good)² + Σ(parameter/usual)², and the prediction after it."""
    miss = np.log(bubble.solved.P / rows.P)
    of_ln_P, of_y1 = _slopes(bubble)
    if not (np.isfinite(miss).all() and np.isfinite(of_ln_P).all()):
        return _Step(bubble.solved.y1, of_y1, np.nan, miss, np.zeros(len(usual)), is_last=True)
    from_rows = of_ln_P.T @ of_ln_P / _GOOD_PRESSURE**2
    _, singular, directions = np.linalg.svd(np.r_[of_ln_P / _GOOD_PRESSURE, np.diag(1 / usual)], full_matrices=False)
    root = directions.T / singular
    covariance = root @ root.T
    change = -covariance @ (of_ln_P.T @ miss / _GOOD_PRESSURE**2 + parameters / usual**2)

    spare_rows = len(miss) - np.trace(covariance @ from_rows)
    left = miss + of_ln_P @ change
    scatter = float(np.sqrt((left**2).sum() / spare_rows))
    errors = of_y1 @ root * max(1, scatter / _GOOD_PRESSURE)
    in_y1 = of_y1 @ change
    return _Step(bubble.nearest.y1 + in_y1, errors, scatter, left, change, is_last=abs(in_y1).max() < _SETTLED)


def _error_from_vapour(fluids: Sequence[Fluid], rows: Coordinates) -> Array:
    """The error of y₁ from that of B. A real vapour changes ln(y₁x₂/y₂x₁) by about the fraction BP/RT."""
    T, P, x1, y1 = rows
    first, second = (second_virial(T, fluid.Tc, fluid.Pc, fluid.omega) for fluid in fluids)
    fraction = (y1 * first + (1 - y1) * second) * P / (R * T)
    change = y1 * (1 - y1) * np.log(y1 * (1 - x1) / ((1 - y1) * x1))
    return _VIRIAL_ERROR * fraction * np.nan_to_num(change, posinf=0, neginf=0)

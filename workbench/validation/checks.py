"""Checks of data before any fit or comparison: units that are off, fluids in the wrong order, impossible rows."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from workbench import models
from workbench.datasets import Data, Fluids, load
from workbench.datasets.constants import Constants
from workbench.datasets.dataset import AnyData, BinaryData, PureData, evenly, fluid_of, places
from workbench.equilibrium import newton, solver
from workbench.equilibrium.curves import wilson_slope
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid, index_of, name_of
from workbench.models.cubic import SRK
from workbench.quantities import PROPERTIES, QUANTITIES, Array
from workbench.results import Notice
from workbench.validation.predictions import molar_mass, predict

REFUSALS = ("fluids-swapped", "pressure-unit", "temperature-unit", "not-vapour-pressure")
_WATER = "7732-18-5"
_SAMPLE = 40  # rows of each file
_UNIT_RATIOS = np.array([10, 100, 1e3, 1e4, 1e5, 1e6, 6.895, 7.501, 14.50, 51.71, 133.3, 145.0, 750.1, 6895, 7501])
_ESTIMATORS = ("pr", "thodos", "ideal-gas")


def check(data: Data, fluids: Fluids = None, *, constants: Constants = None) -> list[Notice]:
    """What was assumed in reading the data, and what looks wrong in them. `fit` and `compare` run the same checks."""
    data = load(data, fluids, constants=constants)
    found = list(_binary(data) if isinstance(data, BinaryData) else _pure(data))
    if data.constants and data.fluids and all(index_of(fluid, data.constants) is None for fluid in data.fluids):
        found.append(Notice(code="skipped", message="--constants names none of these fluids, and has no effect."))
    return sorted(found, key=lambda notice: notice.code not in REFUSALS) + data.warnings


def screen(data: AnyData, force: bool) -> list[Notice]:
    """The checks' warnings. A grave finding is an error, unless forced."""
    notices = check(data)
    if notices and notices[0].code in REFUSALS and not force:
        raise InputError(f"{notices[0].message} If the data are right as they are, give --force.")
    return notices


def pair_of(data: AnyData) -> list[Fluid]:
    if not data.fluids:
        raise InputError(
            f"{data.inputs[0].name} names no fluids. Give --fluids A,B, where x1 is A's, "
            'or add a line "# fluids: A, B".'
        )
    first, second = (fluid_of(data, fluid) for fluid in data.fluids)
    if first.cas and first.cas == second.cas:
        raise InputError(f"Both fluids of {data.name} are {first.name}. Give --fluids A,B with two different ones.")
    return [first, second]


def states_of(rows: pd.DataFrame, data: AnyData, fluid: Fluid | str) -> dict[str, Array]:
    """The rows' states, as `predict` takes them."""
    states = {name: rows[name].to_numpy() for name in ("T", "P") if name in rows}
    if "density" in rows:
        with suppress(NotApplicable):
            states["density"] = rows["density"].to_numpy() / (
                molar_mass(fluid) if data.units["density"].per_mass else 1
            )
    return states


def _misfit(fluids: list[Fluid], T: Array, P: Array, x1: Array, y1: Array) -> tuple[float, float]:
    """How far SRK stays from the rows with any believable k12 (the 60th percentile), and ln(P/P_SRK) at k12 = 0."""
    k12, best, offset, u = 0.0, np.inf, np.nan, None
    for attempt in range(4):
        system = newton.System(SRK, (fluids[0], fluids[1]), np.full(len(T), k12), np.zeros(len(T)))
        u, ok, slopes = solver.solve(system, solver.BUBBLE_P, np.log(T), newton.logit(x1), u, by=(newton.K12,))
        if not ok.any():
            break
        miss, slope = np.log(P) - u[newton.P], slopes[0, newton.P]
        offset = offset if attempt else float(np.median(miss[ok]))
        step = np.clip(miss[ok] @ slope[ok] / (slope[ok] @ slope[ok] + 1e-9), -0.3 - k12, 0.4 - k12)
        miss -= slope * step * (abs(step) < 0.05)  # a short step need not be solved again
        size = np.hypot(miss, np.nan_to_num(y1 - newton.fraction(u[newton.Y])))
        best = min(best, np.sort(np.where(ok, size, 10))[int(0.6 * len(T))])
        if best < 0.02 or abs(step) < 0.005:
            break
        k12 += np.clip(step, -0.15, 0.15)
    return best, offset


def _binary(data: AnyData) -> Iterator[Notice]:
    fluids, rows = pair_of(data), data.rows
    names = [fluid.name for fluid in fluids]
    T, P, x1 = (rows[name].to_numpy() for name in ("T", "P", "x1"))
    y1 = rows["y1"].to_numpy() if "y1" in rows else np.full(len(T), np.nan)
    impossible = (max(fluid.Tc for fluid in fluids) < T) | (0.25 * min(fluid.Tc for fluid in fluids) > T)
    if (odd := (x1 % 1 == 0) & (abs(y1 - x1) > 0.005)).any():
        yield Notice(code="implausible", message=f"{places(rows[odd])}: the liquid is pure, but its vapour is not.")
    if (odd := (y1 == 0) & (x1 > 0)).any():
        yield Notice(
            code="implausible", message=f"{places(rows[odd])}: y1 is 0. If it was not measured, empty the cell."
        )
    if others := [name for name in PROPERTIES if name in rows]:
        yield Notice(
            code="unused-columns",
            message=f"A mixture's {others[0]} is not supported. The rows are taken as bubble points.",
        )
    for one in data.inputs:
        index = np.flatnonzero(rows["file"] == one.name) if len(data.inputs) > 1 else np.arange(len(T))
        if impossible[index].any():
            grave = impossible[index].mean() > 0.5
            problem = (
                f"{' + '.join(names)} cannot boil at {T[index][impossible[index]][0]:g} K. Check T, "
                "its unit and the fluids."
            )
            where = places(rows.iloc[index[impossible[index]]])
            yield Notice(code="temperature-unit" if grave else "implausible", message=f"{where}: {problem}")
        index = index[~impossible[index]]
        if len(index) < 2:
            continue
        index = index[np.lexsort((P[index], x1[index], T[index]))][evenly(len(index), _SAMPLE)]
        given, offset = _misfit(fluids, T[index], P[index], x1[index], y1[index])
        if given < 0.02:
            continue
        yield from _diagnose(one.name, fluids, given, offset, T[index], P[index], x1[index], y1[index])


def _diagnose(
    file: str, fluids: list[Fluid], given: float, offset: float, T: Array, P: Array, x1: Array, y1: Array
) -> Iterator[Notice]:
    """Why SRK misses the rows by `given`. Where SRK's own error could be the reason, it is only a warning."""
    first, second = (fluid.name for fluid in fluids)
    swapped = _misfit(fluids[::-1], T, P, x1, y1)[0] if len(T) > 2 else np.inf
    if swapped < min(given / 3, 0.15):
        wilson = [np.log(one.Pc) + wilson_slope(one) * (1 - one.Tc / T.mean()) for one in fluids]
        is_sure = abs(wilson[0] - wilson[1]) > 0.55 or swapped < min(given / 5, 0.012)
        yield Notice(
            code="fluids-swapped" if is_sure else "implausible",
            message=f"{file}: the data fit the opposite order of fluids{'' if is_sure else ' better'}. If x1 is the "
            f'fraction of {second}, not of {first}, give --fluids "{second},{first}", or correct the file.',
        )
    elif given > 0.1 and abs(offset) > 1:
        ratios = _UNIT_RATIOS ** np.sign(offset)
        ratios = ratios[np.argsort(abs(np.log(ratios) - offset))[:3]]
        misfits = [_misfit(fluids, T, P / ratio, x1, y1)[0] for ratio in ratios]
        notice = _pressure_unit(
            file, ratios[np.argmin(misfits)] if min(misfits) < 0.1 else np.exp(offset), f"{first} + {second} allow"
        )
        # A gas in water can be off by any factor, which only an outsize k12 makes up for.
        is_sure = min(misfits) < given / 3 and _WATER not in (fluid.cas for fluid in fluids)
        yield notice if is_sure else Notice(code="implausible", message=notice.message)


def _times(ratio: float) -> str:
    return f"about {ratio:,.0f} times" if ratio > 1 else f"about 1/{1 / ratio:,.0f} of"


def _pressure_unit(file: str, ratio: float, what: str) -> Notice:
    message = f"{file}: the pressures are {_times(ratio)} what {what}. Check their unit, and any --constants."
    return Notice(code="pressure-unit", message=message)


def _pure(data: PureData) -> Iterator[Notice]:
    for (file, name), rows in data.rows.groupby(["file", "fluid"], sort=False):
        if "vapour_pressure" in rows and rows["T"][rows["vapour_pressure"].notna()].nunique() > 3:
            ranks = rows[["T", "vapour_pressure"]].dropna().rank()
            if ranks["vapour_pressure"].nunique() == 1 or ranks.corr().iloc[0, 1] < 0.7:
                message = (
                    f"{file}: with no other property, P is read as a vapour pressure, but it does not rise with T."
                )
                yield Notice(code="not-vapour-pressure", message=f"{message} Name the property's column with --column.")
        try:
            fluid = fluid_of(data, name)
        except InputError as error:
            yield from [Notice(code="unknown-fluid", message=f"{file}: no check of magnitudes. {error}")] * bool(name)
            continue
        if _is_saturated(rows, data, fluid):
            message = f"{file}: rows lie on the saturation line, where T and P do not tell liquid from vapour."
            yield Notice(
                code="saturated", message=f"{message} A fit in T is sound, but a model may take the other phase."
            )
        for quantity in data.properties:
            present = rows[rows[quantity].notna()]
            ratio = _ratio_to_estimate(present.iloc[evenly(len(present), _SAMPLE)], data, fluid, quantity)
            decades = np.log10(abs(ratio))
            if ratio < 0:
                yield Notice(
                    code="implausible", message=f"{file}: {quantity} of {fluid.name} seems to have the wrong sign."
                )
            elif abs(decades) > 0.6:
                is_power = abs(decades - round(decades)) < 0.2
                ratio = 10.0 ** round(decades) if is_power else ratio
                if quantity == "vapour_pressure":
                    yield _pressure_unit(file, ratio, f"{name_of(fluid)} has as its vapour pressure")
                else:
                    message = f"{file}: {quantity} of {fluid.name} is {_times(ratio)} what is expected. Check its unit"
                    message += ", and that of P." if quantity == "density" else "."
                    yield Notice(code="unit-suspect" if is_power else "implausible", message=message)


def _is_saturated(rows: pd.DataFrame, data: PureData, fluid: Fluid) -> bool:
    """Whether most rows of a property that needs a phase are at the vapour pressure, or stand beside it."""
    rows = rows.dropna(subset=[name for name in data.properties if QUANTITIES[name].needs_pressure], how="all")
    if rows.empty or "P" not in rows:
        return False
    if "vapour_pressure" in rows and rows["vapour_pressure"].notna().all() and data.units["P"].symbol == "atm":
        return True
    boiling = SRK.saturation(fluid, rows["T"].to_numpy()[sample := evenly(len(rows), _SAMPLE)])[0]
    return bool((abs(rows["P"].to_numpy()[sample] / boiling - 1) < 0.03).mean() > 0.7)


def _ratio_to_estimate(rows: pd.DataFrame, data: AnyData, fluid: Fluid, quantity: str) -> float:
    """The median ratio of the data to a rough model; NaN where none applies."""
    for name in _ESTIMATORS if len(rows) else ():
        with suppress(NotApplicable):
            states, per_mass = states_of(rows, data, fluid), data.units[quantity].per_mass
            values, inside = predict(models.named(name), quantity, fluid, states, per_mass)
            usable = inside & (abs(values) > 0) & (rows[quantity].to_numpy() != 0)
            if quantity == "B":  # cubics are poor near and above the Boyle temperature
                usable &= states["T"] < 1.6 * fluid.Tc
            if quantity == "vapour_pressure":  # and far below the boiling point
                usable &= values > 100
            if usable.any():
                return float(np.median(rows[quantity].to_numpy()[usable] / values[usable]))
    return np.nan

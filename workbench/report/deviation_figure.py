"""The deviation figure of a fit or a comparison, with the baseline and the axis that the user chose."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.deviations import is_absolute
from workbench.data.isotherms_and_isobars import ISOTHERM_GAP, group_labels
from workbench.data.rows import column_of
from workbench.data.sets import curves_of
from workbench.errors import InputError, NotApplicable
from workbench.figures.baseline import MOST_RIVALS, Rival, baseline_panel, scale_of
from workbench.figures.chart import Chart
from workbench.figures.display import Display
from workbench.figures.markers import bars_explained
from workbench.figures.names import titles_of
from workbench.fluids import Fluid
from workbench.measurements import measurement_of_score, named, split_result
from workbench.measurements.pair_states import PairStates
from workbench.measurements.properties import MixtureProperties
from workbench.models import in_print
from workbench.phases import is_saturated
from workbench.predictors import ModelName, find
from workbench.predictors.at_rows import at_rows, stated_phases
from workbench.predictors.states import states_of
from workbench.quantities import PROPERTIES, QUANTITIES, TWO_LIQUIDS, Array, Unit
from workbench.report.rivals import hopeless
from workbench.results import EQUILIBRIUM, Comparison, FitResult, ModelScore, Notice

_OF_DENSITY = "coolprop"  # the model that gives the rows' densities, where they have none
_SAME_P = 0.02  # in ln P
_OF_PRESSURE = (EQUILIBRIUM, "dew_pressure")


@dataclass(frozen=True)
class _Drawn:
    """The rows of one quantity, with each model's values there, the best first."""

    rows: pd.DataFrame  # with that quantity, its uncertainty and their measurement, as a Dataset has them
    quantity: str
    subject: str  # in words
    fluids: list[Fluid]
    units: dict[str, Unit]
    models: dict[str, Array]
    titles: dict[str, str]  # by label, of those that may be drawn as curves too
    #: The table's rows of its other phases. A baseline's enthalpy or entropy gets one zero for them all.
    other_phases: tuple[pd.DataFrame, ...] = ()


def of_fit(fit: FitResult, shown: Display) -> tuple[list[Chart], list[Notice]]:
    """One for each measurement that can have one."""
    wanted: dict[str, Callable[[], Chart]] = {}
    parts = split_result(fit).items()
    each = [(one, own, name) for one, own in parts for name in one.judged_by(own.points) or [fit.property]]
    for measurement, own, quantity in each:
        rows = own.points[(own.points["role"] != "pure") & own.points[quantity].notna()]
        rows = rows.assign(measurement=measurement.name).reset_index(drop=True)
        rows = rows.loc[:, rows.notna().any() | rows.columns.str.startswith(quantity)] if fit.fitted_constants else rows
        names = " + ".join(fluid.name for fluid in fit.fluids) or rows["fluid"].iloc[0]
        has_several = isinstance(measurement, PairStates)
        subject = _subject(quantity, f"the {measurement.title} of" if has_several else fit.phase, names)
        label = f"the fit, {fit.model}"
        values, titles = {label: rows[f"{quantity}_calculated"].to_numpy()}, {label: f"{in_print(fit.model)}, fitted"}
        stem = f"{measurement.name}-{quantity}" if has_several else quantity
        name = "deviations" if not wanted else f"{stem.replace('_', '-')}-deviations"
        if len(rows):
            drawn = _Drawn(rows, quantity, subject, fit.fluids, fit.units, values, titles)
            wanted[name] = partial(_chart, name, drawn, shown)
    charts, warnings = those_that_apply(wanted)
    return list(charts.values()), warnings


def those_that_apply(
    wanted: Mapping[str, Callable[[], Chart]], is_asked: bool = True
) -> tuple[dict[str, Chart], list[Notice]]:
    """The figures, and a warning of each that the baseline or the axis does not suit. With none left, an error."""
    charts, errors = {}, []
    for name, make in wanted.items():
        try:
            charts[name] = make()
        except InputError as error:
            errors.append(error)
    if not is_asked:
        return charts, []
    if errors and not charts:
        raise errors[0]
    return charts, [Notice(code="skipped", message=f"A deviation figure is left out. {one.message}") for one in errors]


def of_comparison(name: str, comparison: Comparison, scores: list[ModelScore], shown: Display) -> Chart:
    """Of one fluid, property and phase."""
    first = scores[0]
    quantity = "P" if first.property in _OF_PRESSURE else first.property
    fluids = [fluid for fluid in comparison.fluids if fluid.name == first.fluid] or comparison.fluids
    units = {quantity: QUANTITIES[quantity].unit(first.per_mass)} | comparison.units
    if first.per_mass:
        units[quantity] = QUANTITIES[quantity].unit(per_mass=True)
    models = {score.model: score.points["calculated"].to_numpy() for score in scores}
    subject = _subject(first.property, first.phase, first.fluid)
    other_phases = tuple(
        _rows_of(score, quantity)
        for score in comparison.comparisons
        if (score.rank, score.fluid, score.property) == (1, first.fluid, first.property)
        and score.phase != first.phase
        and QUANTITIES[quantity].has_free_zero
    )
    titles = {label: title for label, title in titles_of(scores).items() if label not in hopeless(comparison, scores)}
    drawn = _Drawn(_rows_of(first, quantity), quantity, subject, fluids, units, models, titles, other_phases)
    return _chart(name, drawn, shown)


def _rows_of(score: ModelScore, quantity: str) -> pd.DataFrame:
    """Its rows as a Dataset has them."""
    measurement = MixtureProperties.name if "z1" in score.points else measurement_of_score(score).name
    columns = {quantity: score.points["data"], f"u({quantity})": column_of(score.points, "uncertainty")}
    rows = score.points.drop(columns="in_range").assign(**columns, measurement=measurement, phase=score.phase or "")
    if "x1" not in rows and "y1" not in rows and not score.measurement:
        rows["fluid"] = score.fluid
    return rows.dropna(axis=1, how="all")


def _subject(quantity: str, phase: str | None, fluid: str) -> str:
    label = QUANTITIES[quantity].label if quantity in QUANTITIES else quantity.replace("_", " ").capitalize()
    return " ".join(filter(None, (label, "of" if fluid or phase else "", phase, fluid)))


def _chart(name: str, drawn: _Drawn, shown: Display) -> Chart:
    rows, quantity = drawn.rows, drawn.quantity
    label, zero = _baseline(drawn, shown.baseline)
    if np.isnan(zero).all():
        raise InputError(f"The baseline {label} has no value at any row of {drawn.subject}. Give another --baseline.")
    against = shown.against or _usual_axis(rows)
    xlabel, along = _axis(against, drawn, shown)

    data, stated = rows[quantity].to_numpy(), column_of(rows, f"u({quantity})")
    per_mass = quantity in drawn.units and drawn.units[quantity].per_mass
    unit = shown.unit(quantity, per_mass).scale, shown.symbol(quantity, per_mass)
    symbol = QUANTITIES[quantity].symbol if len(QUANTITIES[quantity].symbol) < 4 else "X"
    scale = scale_of(symbol, drawn.subject, unit if is_absolute(quantity, data) else None, bool((data < 0).any()))

    branches = list(_branches(rows, against))
    others = [other for other in drawn.titles if not np.array_equal(drawn.models[other], zero, True)]
    rivals = {drawn.titles[one]: Rival(along, drawn.models[one], zero, branches) for one in others[:MOST_RIVALS]}
    points = rows.assign(along=along, data=data, baseline=zero, uncertainty=stated)
    caption = f"{drawn.subject}: deviations from {label}. Markers are the data"
    caption += ", and black lines are other models, along some of the same states." if rivals else "."
    if lost := int(np.isnan(zero + along).sum()):
        caption += f" {lost} rows have no value of the zero line or the axis, and are not drawn."
    # Markers with bars, or hollow ones for rows that were not fitted, keep their source's colour.
    is_plain = np.isnan(stated).all() and set(rows.get("role", ["fitted"])) == {"fitted"}
    by_pressure = is_plain and against == "T" and "x1" not in rows and len(branches) > 1
    panel = baseline_panel(points, xlabel, scale, label, rivals, shown if by_pressure else None)
    return Chart(name, caption + bars_explained(stated), [panel])


def _baseline(drawn: _Drawn, asked: ModelName | None) -> tuple[str, Array]:
    """Its title, and its values at the rows. One that the result does not hold is calculated now."""
    if asked is None:
        best = next(iter(drawn.models))
        return drawn.titles[best], drawn.models[best]
    for label in drawn.models if isinstance(asked, str) else ():
        if label.casefold() == str(asked).casefold().removeprefix("fits/"):
            return drawn.titles.get(label) or in_print(label), drawn.models[label]

    from workbench.tasks.compare import compare

    predictor, rows = find(asked), pd.concat([drawn.rows, *drawn.other_phases], ignore_index=True)
    rows["line"] = rows.index
    states = [name for name in rows if name in ("T", "P", "density", "phase", "fluid") or name[1:].isdigit()]
    columns = list(dict.fromkeys(["file", "line", "source", "kind", *states, drawn.quantity, "measurement"]))
    fluids = tuple(drawn.fluids)
    data = Dataset("the rows", "", fluids, rows[columns], drawn.units, [], [], [], fluids)
    try:
        comparison = compare(data, asked, property=drawn.quantity if drawn.quantity in PROPERTIES else None, force=True)
    except InputError as error:
        raise InputError(f"--baseline {predictor.name} gives no {drawn.subject}. {error.message}") from None
    values = np.full(len(rows), np.nan)
    for score in (one for one in comparison.comparisons if not one.measurement or one.property == drawn.quantity):
        values[score.points["line"].to_numpy()] = score.points["calculated"]
    (label,) = titles_of(comparison.comparisons[:1]).values()
    if label in drawn.titles.values():  # another fit of the same model
        label = f"{label.removesuffix('fitted')}{predictor.name}" if predictor.fits else label
    if any(notice.code == "k12-zero" for notice in comparison.warnings):
        label += " with k₁₂ = 0"
    return label, values[: len(drawn.rows)]


def _usual_axis(rows: pd.DataFrame) -> str:
    """x1 for a mixture; P where few isotherms have many pressures; else T."""
    if isinstance(named(rows["measurement"].iloc[0]), PairStates):
        return "T"
    if "x1" in rows or "y1" in rows:
        return "x1"
    isotherms = group_labels(rows["T"].to_numpy(), ISOTHERM_GAP).max() + 1
    return "P" if "P" in rows and rows["P"].nunique() > 3 * isotherms else "T"


def _axis(against: str, drawn: _Drawn, shown: Display) -> tuple[str, Array]:
    rows = drawn.rows
    if against == "x1" and ("x1" in rows or "y1" in rows):
        x1 = rows[drawn.quantity].to_numpy() if drawn.quantity in TWO_LIQUIDS else column_of(rows, "x1")
        phase = "y" if np.isnan(x1).all() else "x, or y at a dew point," if np.isnan(x1).any() else "x"
        return f"{phase} of {drawn.fluids[0].name} [mol/mol]", np.where(np.isnan(x1), column_of(rows, "y1"), x1)
    if against == "density" and "density" not in rows and len(drawn.fluids) == 1 and "P" in rows:
        unit = shown.unit("density", per_mass=True)
        return f"Density by CoolProp [{shown.symbol('density', True)}]", _densities(drawn) / unit.scale
    if against == "P" and "P" not in rows and "vapour_pressure" in rows:
        against = "vapour_pressure"
    if np.isnan(column_of(rows, against)).all():
        choices = ", ".join(name for name in ("T", "P", "density", "x1") if name in rows)
        raise InputError(f"--against {against}: the rows of {drawn.subject} have none. Give one of: {choices}.")
    return shown.axis(against), shown(against, rows[against].to_numpy())


def _densities(drawn: _Drawn) -> Array:
    fluid, phases = drawn.fluids[0], stated_phases(drawn.rows, "density")
    try:
        found = at_rows(find(_OF_DENSITY), "density", fluid, states_of(drawn.rows, drawn.units, fluid), phases, True)
    except NotApplicable:
        found = None
    if found is None or np.isnan(found.values).all():
        raise InputError(f"--against density: the rows have none, and CoolProp has none of {fluid.name}. Give T or P.")
    return found.values


def _branches(rows: pd.DataFrame, against: str) -> Iterator[Array]:
    """The rows between which only the axis changes, so that a model's curve may join them."""
    P = column_of(rows, "P")
    is_on_the_line = "phase" in rows and all(map(is_saturated, rows["phase"].fillna("")))
    if "x1" in rows and against == "x1":
        yield from (curve.positions for curve in curves_of(rows))
        return
    if isinstance(named(rows["measurement"].iloc[0]), PairStates):
        labels = np.zeros(len(rows), int) if against == "T" else np.arange(len(rows))
    elif "x1" in rows:
        labels = group_labels(np.nan_to_num(rows["x1"].to_numpy(), nan=-1), 0.005)
    elif np.isnan(P).all() or is_on_the_line:
        labels = np.zeros(len(rows), int)
    elif against == "T":
        labels = group_labels(np.log(np.nan_to_num(P) + 1), _SAME_P)
    else:
        labels = group_labels(rows["T"].to_numpy(), ISOTHERM_GAP)
    yield from (np.flatnonzero(labels == label) for label in np.unique(labels))

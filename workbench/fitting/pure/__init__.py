"""The path of a pure fluid's table: a correlation for one of its properties."""

import pandas as pd

from workbench.checks import screen
from workbench.datasets.dataset import PureData, fluid_of
from workbench.errors import InputError
from workbench.fitting import like, selection
from workbench.fitting.outcome import conclude
from workbench.fitting.pure.description import describe
from workbench.fitting.pure.trials import auto_trials, run_trials
from workbench.fitting.ranking import rank, unranked
from workbench.fitting.request import Request, checked_options, is_auto, refuse_options
from workbench.fluids import Fluid, name_of
from workbench.models.completion import unsound_twu, with_fitted_alpha
from workbench.quantities import PROPERTIES, property_named
from workbench.results import EQUILIBRIUM, FitResult, Options

_FOR_MIXTURES = ("objective", "temperature_dependent", "T_ref", "vary")


def fit_pure(data: PureData, request: Request) -> FitResult:
    earlier = request.earlier
    if earlier:
        if earlier.property == EQUILIBRIUM:
            raise like.of_another_kind(data, earlier)
        data = like.with_its_fluids(data, earlier, most=1).on_basis(earlier.units)
    options = checked_options(request.options, data.units)
    refuse_options(options, _FOR_MIXTURES, "binary equilibrium rows", data.name)
    quantity = _chosen_property(data, request.property)
    _check_boyle(options, quantity)
    warnings = screen(data, options.force)

    rows = _rows_with(data, quantity)
    if earlier and earlier.property == quantity and "exclude" not in request.options:
        options.exclude = like.same_exclusions(rows, earlier, ["T", quantity])
    rows = selection.with_roles(selection.with_uncertainties(rows, data, options), data, options)
    if options.boyle_as_point:
        rows = _with_boyle_row(rows, options)

    if is_auto(request):
        trials, left_out = auto_trials(request, data, quantity, selection.fitted(rows), options)
        ranking, best = rank(trials, flaws={one.label: "does not converge" for one in trials if not one.converged})
        ranking += unranked(left_out)
    else:
        trials, not_ranked = run_trials(request, data, quantity, selection.fitted(rows), options)
        ranking, best = rank(trials)
        warnings += not_ranked
    description = describe(best, quantity, _known_fluids(data), rows)
    result = conclude(best, description, data, request, ranking, warnings)
    if best.entry.alpha:
        result.fluids = [with_fitted_alpha(best.entry, result)]
        result.warnings += unsound_twu(result.fluids[0])  # which only --fix or --bounds can bring about
    return result


def _chosen_property(data: PureData, asked: str | None) -> str:
    if len(data.fluids) > 1:
        raise InputError(
            f"{data.name} holds several fluids. Give --fluids one of: {', '.join(map(name_of, data.fluids))}."
        )
    present = [name for name in data.properties if data.rows[name].notna().any()]
    cure = f"Give --property one of: {', '.join(present)}."
    if not asked:
        if len(present) != 1:
            raise InputError(f"{data.name} holds several properties. {cure}")
        return present[0]
    quantity = property_named(asked)
    if quantity not in present:
        raise InputError(f"{data.name} holds no {quantity}. {cure}")
    return quantity


def _check_boyle(options: Options, quantity: str) -> None:
    if options.boyle_as_point and not options.boyle:
        raise InputError("--boyle-as-point needs the temperature too, as in --boyle 764 --boyle-as-point.")
    if options.boyle and quantity != "B":
        raise InputError(f"--boyle is for the second virial coefficient, and these data are {quantity}. Leave it out.")


def _rows_with(data: PureData, quantity: str) -> pd.DataFrame:
    """The rows that have the property, without other properties. Density stays, since it may be the state."""
    others = [column for name in PROPERTIES if name not in (quantity, "density") for column in (name, f"u({name})")]
    rows = data.rows[data.rows[quantity].notna()].drop(columns=others, errors="ignore")
    return rows.dropna(axis=1, how="all").reset_index(drop=True)


def _with_boyle_row(rows: pd.DataFrame, options: Options) -> pd.DataFrame:
    """B = 0 at the Boyle temperature as one more row, as uncertain as the median row."""
    row = {"file": "--boyle-as-point", "line": 0, "T": options.boyle, "B": 0.0, "role": "fitted"}
    row |= {"source": "Boyle point", "kind": "computed", "fluid": rows["fluid"].iloc[0]}
    if "u(B)" in rows:
        row["u(B)"] = rows["u(B)"].median()
    return pd.concat([rows, pd.DataFrame([row])], ignore_index=True)


def _known_fluids(data: PureData) -> list[Fluid]:
    try:
        return [fluid_of(data, fluid) for fluid in data.fluids]
    except InputError:  # most correlations need no constants, and the checks have said that the name is unknown
        return []

"""`--per-isotherm`: one request as a request for each isotherm."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import is_pure
from workbench.errors import InputError, WorkbenchError
from workbench.measurements import is_liquid_mixture, subject_of
from workbench.measurements.joint import with_two_liquids
from workbench.measurements.vle import VLE
from workbench.results import FitResult, Notice
from workbench.tasks.fit import carry_out, data_to_fit, liquid_mixture, weighing
from workbench.tasks.fit.correlation.property_rows import chosen_property
from workbench.tasks.fit.request import Request
from workbench.tasks.fit.selection import named_rows


def fit_each_isotherm(
    request: Request, data: Dataset, name_for: Callable[[str], str]
) -> tuple[dict[str, FitResult | WorkbenchError], list[Notice]]:
    """By name, each fit or why there is none. `name_for` makes a name of an ending such as "-300.0K"."""
    requests, warnings = _isotherm_requests(request, data)
    outcomes: dict[str, FitResult | WorkbenchError] = {}
    for own_request, isotherm in requests:
        name = name_for(isotherm.name.removeprefix(data.name))
        try:
            outcomes[name] = carry_out(replace(own_request, name=name), isotherm)
        except WorkbenchError as error:
            outcomes[name] = error
    if not any(isinstance(outcome, FitResult) for outcome in outcomes.values()):
        first, failure = next(iter(outcomes.items()))
        assert isinstance(failure, WorkbenchError)
        raise type(failure)(f"No isotherm can be fitted. {first}: {failure.message}")
    return outcomes, warnings


def _isotherm_requests(request: Request, data: Dataset) -> tuple[list[tuple[Request, Dataset]], list[Notice]]:
    """Each isotherm with its request; and a warning of what was chosen for them all. Every spec is the whole one."""
    if request.spec.temperature_dependent or request.spec.boyle:
        raise InputError("--per-isotherm gives constants for each T. Leave out --temperature-dependent or --boyle.")
    weighing.require_known(request.options.weights, data.rows)
    data = data_to_fit(request, data)
    if is_liquid_mixture(data):
        request = replace(request, property=liquid_mixture.chosen_property(data, request.property)[0])
        data = replace(data, rows=data.rows[data.rows[request.property].notna()])
    isotherms, shared, warnings = data.isotherms(), dict[str, Any](), list[Notice]()
    if is_liquid_mixture(data):
        excluded, shared = _excluded(data, request.spec.exclude), {"temperature_dependent": False}
        isotherms = [_with_ends_around(one, data) for one in isotherms if not is_pure(one.rows["x1"]).all()]
    elif subject_of(data) == "pure fluid":
        request = replace(request, property=_property_on_isotherms(request, data))
        excluded = _excluded(data, request.spec.exclude)
    else:
        # With one objective, the isotherms' parameters can be compared. A fit of all the rows chooses it.
        whole = carry_out(_with_options(request, uncertainty="covariance"), data)
        shared = {"objective": whole.options.objective, "temperature_dependent": False}
        warnings = [notice for notice in whole.warnings if notice.code == "objective-changed"]
        if with_two_liquids(data.rows).any() and not request.model_names:  # or the default would change with T
            request, shared["fix"] = replace(request, model_names=[whole.model]), whole.options.fix
        excluded = whole.points[whole.points["role"] == "excluded"]

    spec = request.spec.changed(exclude=_places(excluded))
    request = replace(request, spec=spec.changed(name=request.name) if request.name else spec)
    requests = []
    for isotherm in isotherms:
        own_excluded = isotherm.rows.merge(excluded[["file", "line"]])
        own = shared | {"exclude": _places(own_excluded)}
        own["weights"] = weighing.those_that_apply(request.options.weights, isotherm.rows)
        if VLE.name not in set(isotherm.rows["measurement"]):
            own.pop("objective", None)
        requests.append((_with_options(request, **own), isotherm))
    return requests, warnings


def _with_ends_around(isotherm: Dataset, whole: Dataset) -> Dataset:
    """A pure liquid that it lacks can be interpolated, if the table has it at a lower and a higher T."""
    T, parts = isotherm.rows["T"].mean(), [isotherm.rows]
    for x1 in {0, 1} - set(isotherm.rows["x1"]):
        pure = whole.rows[whole.rows["x1"] == x1]
        parts += [pure] if pure["T"].min() < T < pure["T"].max() else []
    return replace(isotherm, rows=pd.concat(parts, ignore_index=True))


def _with_options(request: Request, **options: Any) -> Request:
    return replace(request, options=request.options.model_copy(update=options))


def _property_on_isotherms(request: Request, data: Dataset) -> str:
    """On an isotherm, an equation can have no terms in T."""
    quantity = chosen_property(data, request.property)[0]
    if not request.options.formula and (quantity != "density" or "P" not in data.rows):
        raise InputError(
            "--per-isotherm is for two fluids, densities at several pressures, or a --formula in P. Leave it out."
        )
    return quantity


def _excluded(data: Dataset, places: list[str]) -> pd.DataFrame:
    is_excluded = pd.Series(False, data.rows.index)
    for place in places:
        is_excluded |= named_rows(data.rows, place, data.unusable)
    return data.rows[is_excluded].drop_duplicates(["file", "line"])


def _places(rows: pd.DataFrame) -> list[str]:
    return [f"{row.file}:{row.line}" for row in rows.itertuples()]

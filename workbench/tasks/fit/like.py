"""`--like`: an earlier fit's model, options, fluids and excluded rows as the defaults of a new one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.data.dataset import Dataset
from workbench.data.rows import phases_of, places
from workbench.errors import InputError
from workbench.fluids import index_of, name_of, resolve_as_liquid
from workbench.fluids.fluid import without_its_pure_rows
from workbench.measurements.vle import VLE
from workbench.phases import side_of
from workbench.quantities import Unit
from workbench.results import FitResult, Notice, is_of_pair
from workbench.spec import Options
from workbench.tasks.fit.request import Request, is_auto, named_models, options_in
from workbench.tasks.fit.selection import column_named
from workbench.tasks.fit.weighing import overridden, those_that_apply
from workbench.tasks.load import as_dataset

#: These mean nothing to another model.
_OF_THE_MODEL = ("formula", "degree", "powers", "fix", "start", "bounds", "vary")
#: A fit may have chosen these by itself.
_MAY_BE_CHOSEN = ("objective", "temperature_dependent")


def inherit(request: Request, earlier: FitResult, data: Dataset) -> Request:
    """The request, with the earlier fit's model and options wherever it names none of its own.

    What that fit chose by itself was chosen for its model, so it is not carried over to another. Nor is an option for
    a measurement that the new data lack.
    """
    spec, has_own_formula = request.spec, request.spec.formula is not None
    names_another = any(model.name != earlier.model for model in named_models(request))
    is_same_model = not (has_own_formula or names_another or is_auto(request))

    options = earlier.options.model_dump(exclude_defaults=True, exclude={"exclude", "force", *_MAY_BE_CHOSEN})
    asked_before = {name: value for name, value in earlier.spec.given().items() if name in _MAY_BE_CHOSEN}
    if not earlier.options.temperature_dependent:  # it may have been asked for, and lost a ranking
        asked_before.pop("temperature_dependent", None)
    if VLE.name not in set(data.rows["measurement"]) and is_of_pair(earlier):  # its objective is of the equilibrium
        asked_before.pop("objective", None)
    options["u"] = {key: size for key, size in earlier.options.u.items() if column_named(key) in (*data.rows, "y1")}
    options["weights"] = those_that_apply(earlier.options.weights, data.rows)
    if is_same_model:
        options["temperature_dependent"] = earlier.options.temperature_dependent
    else:
        options = {name: value for name, value in options.items() if name not in _OF_THE_MODEL}

    spec = spec.changed(**asked_before | spec.given(), like=f"fits/{earlier.name}.json")
    own = options_in(spec)
    if spec.weights:
        own["weights"] = overridden(options["weights"], spec.weights, data.rows)
    return replace(
        request,
        spec=spec,
        options=Options(**options | own),
        model_names=request.model_names if request.model_names or has_own_formula else [earlier.model],
        property=request.property or earlier.property,
        earlier=earlier,
        preferred_objective=earlier.options.objective if is_same_model else None,
    )


def of_another_kind(data: Dataset, earlier: FitResult) -> InputError:
    return InputError(f"{earlier.name} is a fit of {earlier.property}, and {data.name} holds none. Leave --like out.")


def with_its_fluids(data: Dataset, earlier: FitResult, most: int) -> Dataset:
    """The data with the earlier fit's constants; and with its fluids, if they name none or more than `most`."""
    constants = data.constants + tuple(map(without_its_pure_rows, earlier.fluids))
    if not 0 < len(data.fluids) <= most:
        data = as_dataset(data, [resolve_as_liquid(fluid.name, constants) for fluid in earlier.fluids])
    if earlier.fluids and any(index_of(fluid, earlier.fluids) is None for fluid in data.fluids):
        old, new = (" + ".join(map(name_of, names)) for names in (earlier.fluids, data.fluids))
        raise InputError(f"{earlier.name} is a fit for {old}, but {data.name} holds {new}. Leave --like out.")
    return replace(data, constants=constants)


def in_its_phase(data: Dataset, earlier: FitResult) -> Dataset:
    """Of data with both phases, those of the earlier fit's. It must not be a fit of the other phase."""
    stated = {side_of(phase) for phase in phases_of(data.rows) if phase}
    if not earlier.phase or not stated or stated == {side_of(earlier.phase)}:
        return data
    if side_of(earlier.phase) not in stated:
        raise InputError(f"{earlier.name} is a fit of the {earlier.phase}, which {data.name} is not. Leave --like out.")
    return as_dataset(data, phase=side_of(earlier.phase))


def units_to_keep(data: Dataset, earlier: FitResult) -> dict[str, Unit]:
    """The earlier fit's units, which its coefficients depend on: all for a formula, and else only mass or mole."""
    return {
        name: unit
        for name, unit in earlier.units.items()
        if earlier.options.formula or (name in data.units and unit.per_mass != data.units[name].per_mass)
    }


def same_exclusions(rows: pd.DataFrame, earlier: FitResult, keys: list[str]) -> tuple[list[str], list[Notice]]:
    """The rows that it excluded, and a warning of any that is not found.

    They are found by their values in `keys`, since lines move when a file is edited. `rows` must have the fluids in the
    earlier fit's order.
    """
    excluded = earlier.points[earlier.points["role"] == "excluded"]
    own, old = rows[keys].to_numpy()[:, None], excluded.reindex(columns=keys).to_numpy(float)
    rounding = np.where(np.array(keys) == "x1", 1e-14, 0)  # of 1 − x2
    is_same = np.isclose(own, old, rtol=1e-9, atol=rounding, equal_nan=True).all(2)

    found, lost = rows[is_same.any(1)], excluded[~is_same.any(0)]
    exclude = [f"{file}:{line}" for file, line in zip(found["file"], found["line"], strict=True)]
    if lost.empty:
        return exclude, []
    message = (
        f"{earlier.name} excluded {places(lost)}, but no row here has those values. If one is still to be left out, "
        "give --exclude."
    )
    return exclude, [Notice(code="skipped", message=message)]

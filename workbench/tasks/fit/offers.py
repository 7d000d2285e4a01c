"""Which models are worth offering for a fit of some data, found without fitting any."""

from workbench import models
from workbench.data.dataset import Dataset
from workbench.errors import InputError
from workbench.measurements import is_liquid_mixture, properties_in, subject_of
from workbench.models.model import Model
from workbench.spec import Options
from workbench.tasks.fit import data_to_fit
from workbench.tasks.fit.correlation.candidates import suits
from workbench.tasks.fit.correlation.property_rows import PropertyRows, chosen_property, phase_of
from workbench.tasks.fit.pair.auto import vapour_pressures_of, within_reach
from workbench.tasks.fit.request import request_of

_FOR_SEVERAL_PROPERTIES = ("pc-saft", "pc-saft+2b", "pr+twu+volume-shift")


def models_to_fit(data: Dataset, asked_property: str | None) -> list[Model]:
    data = data_to_fit(request_of({"property": asked_property}, data.units), data)
    if is_liquid_mixture(data):
        present = {asked_property} if asked_property else set(properties_in(data.rows))
        return [model for model in models.MODELS if model.liquid_rule and present & set(model.liquid_rule.properties)]
    if subject_of(data) == "pair":
        return within_reach(data.pair(as_liquids=True), data.rows["T"].to_numpy(), vapour_pressures_of(data.rows))
    if subject_of(data) != "pure fluid":
        return []
    has_both = not asked_property and {"vapour_pressure", "density"} <= set(data.properties)
    together = [models.named(name) for name in _FOR_SEVERAL_PROPERTIES if has_both and len(data.fluids) == 1]
    try:
        quantity = chosen_property(data, asked_property)[0]
    except InputError:
        if together:
            return together
        raise
    rows = data.rows.dropna(subset=quantity).dropna(axis=1, how="all")
    measured = PropertyRows(data, quantity, phase_of(data, quantity, rows, Options())[0], rows)
    return [model for model in models.MODELS if suits(model, measured) and model.name != "formula"] + together

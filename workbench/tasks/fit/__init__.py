"""`fit`: read the data once, and hand them to the folder for their kind."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from workbench.data.dataset import Dataset
from workbench.errors import InputError
from workbench.measurements import (
    as_liquid_mixture,
    is_liquid_mixture,
    pair_property_named,
    properties_in,
    subject_of,
    with_property,
)
from workbench.quantities import property_read_as
from workbench.readers.constants import Constants
from workbench.regression.uncertainty import Progress
from workbench.results import EQUILIBRIUM, FitResult, read_fit
from workbench.spec import ReadOptions
from workbench.tasks.fit import equation_of_state
from workbench.tasks.fit.correlation import fit_correlation
from workbench.tasks.fit.like import inherit
from workbench.tasks.fit.liquid_mixture import fit_liquid_mixture
from workbench.tasks.fit.pair import fit_pair
from workbench.tasks.fit.request import Request, named_models, request_of
from workbench.tasks.load import Data, Fluids, as_dataset


def fit(
    data: Data,
    model: str | Sequence[str] | None = None,
    *,
    fluids: Fluids = None,
    constants: Constants = None,
    property: str | None = None,
    degree: int | Iterable[int] | None = None,
    like: FitResult | str | os.PathLike[str] | None = None,
    name: str | None = None,
    progress: Progress | None = None,
    phase: str | None = None,
    **options: Any,
) -> FitResult:
    """Fit a model to data. Several models or degrees are ranked, and the recommended one is returned.

    data, fluids, constants, phase: as for `load`, whose other arguments may be given too.
    model: a name, such as "pr" or "pr+twu+wong-sandler"; or several; or "auto", for all that apply.
    property: which one, of several in a table.
    like: an earlier fit, whose model, constants and options are the defaults.
    progress: called with (done, total) during a bootstrap.

    Options for binary rows:
        objective: "x", "pressure", "pressure-vapour", "temperature" or "likelihood".
        vary: names of parameters to fit although they are held by default, such as "alpha12".
        temperature_dependent, T_ref: fit k12 + dk12_dT (T − T_ref); T_ref defaults to the rows' mean.
            In a model with an excess Gibbs energy, it frees a12 and a21 instead.
        one_liquid: fit vapour-liquid equilibrium as that of one liquid, although the rows show a gap.
    Options for a pure fluid:
        objective: "relative", "absolute" or "logarithmic" deviations, in place of weights from the uncertainties.
        formula: arithmetic in T, P and density, in the units of the file's columns.
        powers: the powers of T in a polynomial, instead of `degree`.
        units: as in "mmHg,degC", for the coefficients in `restated`; by default the file's.
        boyle, boyle_as_point: B = 0 at this temperature, exactly or as one more row.
    Options for a liquid mixture's property:
        objective: those of a pure fluid, or "likelihood", in place of equal weights on the excess quantity.
        T_ref: the temperature at which the parameters hold without their terms in T.
    Options for all:
        fix, start: values by parameter. bounds: (low, high) by parameter, with None for no limit.
        T_min, T_max, exclude: the rows to fit. `exclude` lists lines, or "FILE:LINE".
        loss: "squares" or "huber".
        u: standard uncertainties for rows that lack them, in SI or as text: {"T": 0.02, "P": "0.1%"}.
        weights: by a source, file or measurement, what multiplies its squared residuals. With 0 it is only scored.
        uncertainty: "covariance", "profile", "sources" or "bootstrap", the last with `samples` and `seed`.
        tolerance: the percentage within which rows are counted.
        baseline, against: for the deviation figure, as `write_report` takes them.
        force: go on although the checks refuse the data.
    """
    reading = {key: options.pop(key) for key in ReadOptions.model_fields if key in options}
    earlier = None if like is None else read_fit(like)
    loaded = as_dataset(data, fluids, constants, phase=phase, **reading)
    arguments = {"model": model, "property": property, "degree": degree, "name": name, **options}
    request = replace(request_of(arguments, loaded.units), progress=progress)
    return carry_out(inherit(request, earlier, loaded) if earlier else request, loaded)


def data_to_fit(request: Request, data: Dataset) -> Dataset:
    """Of a pair, the measurements that are asked for."""
    if subject_of(data) == "mixture properties" and len(data.fluids) == 2 and properties_in(data.rows):
        return as_liquid_mixture(data)
    asked = request.spec.property
    if not asked and request.earlier and request.earlier.liquid_mixture:
        asked = request.property
    elif not asked and properties_in(data.rows) and any(not model.fits_mixtures for model in named_models(request)):
        return as_liquid_mixture(data) if subject_of(data) == "pair" else data
    return with_property(data, _property_named(asked)) if subject_of(data) == "pair" else data


def _property_named(asked: str | None) -> str | None:
    """The pressure of an equilibrium goes by many names."""
    if asked and asked.casefold() in ("p", "pressure"):
        return EQUILIBRIUM
    return asked and (pair_property_named(asked) or property_read_as(asked))


def carry_out(request: Request, data: Dataset) -> FitResult:
    data = data_to_fit(request, data)
    if is_liquid_mixture(data):
        return fit_liquid_mixture(data, request)
    if subject_of(data) == "pair":
        return fit_pair(data, request)
    if subject_of(data) == "mixture properties":
        raise InputError(
            f"{data.name} holds properties that can be predicted, but not fitted: only those of a liquid of two fluids "
            "can be. Score a model on them with `workbench compare`."
        )
    if subject_of(data) != "pure fluid":
        raise InputError(
            f"{data.name} holds a mixture that can be predicted, but not fitted. Fit the equilibrium of each pair of "
            "its fluids, and give those fits to `workbench compare` with --pair."
        )
    if equation_of_state.is_asked_for(request, data):
        return equation_of_state.fit_equation_of_state(data, request)
    return fit_correlation(data, request)

"""The path of a binary table: a mixture model's parameters, from equilibrium rows."""

from workbench import models
from workbench.checks import screen
from workbench.datasets.dataset import BinaryData, is_pure, isotherm_labels
from workbench.fitting import like, selection
from workbench.fitting.binary.description import describe
from workbench.fitting.binary.trials import following_T, objective_of, run_trials, slopes_label
from workbench.fitting.outcome import conclude
from workbench.fitting.ranking import rank
from workbench.fitting.request import Request, checked_options, named_models, refuse_options
from workbench.fitting.trial import Trial
from workbench.results import EQUILIBRIUM, FitResult, Notice

_FOR_PURE_FLUIDS = ("formula", "degree", "powers", "boyle", "boyle_as_point")


def fit_binary(data: BinaryData, request: Request) -> FitResult:
    earlier = request.earlier
    if earlier:
        if earlier.property != EQUILIBRIUM:
            raise like.of_another_kind(data, earlier)
        data = like.with_its_fluids(data, earlier, most=2)
        if any(name.endswith("21") for name in earlier.parameters):  # then they depend on the order of the fluids
            data = data.ordered_as(earlier.fluids)
    options = checked_options(request.options, data.units)
    refuse_options(options, _FOR_PURE_FLUIDS, "a pure fluid", data.name)
    warnings = screen(data, options.force)

    if earlier and "exclude" not in request.options:
        options.exclude = like.same_exclusions(data.rows, earlier, ["T", "P", "x1"])
    rows = selection.with_uncertainties(data.rows, data, options)
    rows = selection.with_roles(rows, data, options, pure=is_pure(rows["x1"].to_numpy()))
    fitted = selection.fitted(rows)

    chosen = named_models(request) or [next(entry for entry in models.MODELS if entry.fits_mixtures)]
    trials, objective_warnings = run_trials(chosen, data.pair(), fitted, options)
    warnings = objective_warnings + warnings
    ranking, best = rank(trials, isotherm_labels(fitted["T"].to_numpy()))
    if len(chosen) == 1 and options.temperature_dependent and not best.options.temperature_dependent:
        # The user asked for this one model with a slope in T, so it is kept although the constant would do.
        best = next(trial for trial in trials if trial.options.temperature_dependent)
        warnings.insert(0, Notice(code="simpler-model", message=_simpler(best)))
    return conclude(best, describe(best, rows), data, request, ranking, warnings)


def _simpler(trial: Trial) -> str:
    names = following_T(objective_of(trial).mixture)
    return f"A constant {' and '.join(names)} is not measurably worse than {slopes_label(names)} here."

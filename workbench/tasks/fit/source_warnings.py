"""What the sources of a fit show together: one that disagrees, and errors that are too small for their biases."""

from collections.abc import Iterator

import numpy as np

from workbench.data.set_scores import FAR, times_the_others
from workbench.flags import quoted
from workbench.quantities import Array
from workbench.regression.fit import Fit
from workbench.regression.problem import is_weighted
from workbench.regression.sources import (
    errors_without_bias,
    jackknife_covariance,
    jackknifed,
    source_numbers,
    steps_without_each,
)
from workbench.regression.stack import objectives_in, rows_of_blocks
from workbench.results import Notice

_ENOUGH_SOURCES = 4
_MOST_SOURCES = 200  # beyond which they are hardly laboratories
_MUCH_TOO_SMALL = 2.0  # times


def source_warnings(fit: Fit) -> list[Notice]:
    numbers = source_numbers(fit.rows)
    if not 2 <= numbers.max() < _MOST_SOURCES or not fit.converged or not len(fit.theta) or fit.estimate.is_singular:
        return []
    steps = steps_without_each(fit.problem, fit.theta, numbers)
    return [*_disagreeing(fit, numbers, steps), *_errors_too_small(fit, numbers, steps)]


def _disagreeing(fit: Fit, numbers: Array, steps: Array) -> Iterator[Notice]:
    """Each source is judged by the fit of the others, since it draws its own fit towards itself.

    But it must stand out in the fit of all too, or else the others merely fail to determine the model at its states.
    """
    residuals, jacobian, ok = fit.problem.unsoftened(fit.theta)
    objective = fit.problem.objective
    row = objective.row_of_residual
    roots = 1 if fit.problem.weights is None else np.sqrt(fit.problem.weights)
    sources, T = fit.rows["source"].to_numpy()[row], fit.rows["T"].to_numpy()[row]
    ratios: dict[str, float] = {}
    for positions, block in zip(rows_of_blocks(objective), objectives_in(objective), strict=True):
        least = 1.0 if is_weighted(block) else 0.0  # a source within its stated uncertainty is not at fault
        is_own = ok & np.isin(row, positions) & (numbers[row] >= 0)
        for number in np.unique(numbers[row][is_own]):
            source = sources[numbers[row] == number][0]
            in_fit, held_out = (
                times_the_others(np.where(is_own, misses / roots, np.nan), sources, T, source, least)
                for misses in (residuals, residuals + jacobian @ steps[number])
            )
            if held_out > FAR and in_fit > FAR / 2:
                ratios[source] = max(ratios.get(source, 0), held_out)
    if far := sorted(ratios, key=lambda source: -ratios[source]):
        listing = "; ".join(f"{source} ({ratios[source]:.1f} times their usual deviation)" for source in far[:5])
        cure = f"Check its units and fluids. --weight {quoted(f'{far[0]}=0')} scores it without fitting it."
        yield Notice(code="source-disagrees", message=f"Far from the other sources: {listing}. {cure}")


def _errors_too_small(fit: Fit, numbers: Array, steps: Array) -> Iterator[Notice]:
    """The first-order steps say whether to look. On a curved ridge they mislead, so real refits have the last word."""
    free = [fit.problem.space.names.index(name) for name in fit.problem.space.free]
    stated = fit.estimate.stderr[free]
    is_known = stated > 1e-9 * abs(fit.theta)  # exact rows have no errors to speak of
    if np.isnan(steps).any() or not is_known.any():
        return

    def times(errors: Array, others: Array) -> float:
        return float(np.max(errors[is_known] / others[is_known]))

    if fit.options.uncertainty == "sources":
        if (ratio := 1 / times(fit.reported.stderr[free], stated)) > _MUCH_TOO_SMALL:
            message = (
                f"The errors from leaving out each of {len(steps)} sources are at least {ratio:.1f} times smaller than "
                "those from the rows' scatter. So few sources can agree by chance. Quote the larger errors, which "
                "you get without --uncertainty."
            )
            yield Notice(code="errors-too-small", message=message)
        return

    by_chance = np.maximum(stated, errors_without_bias(fit.problem, fit.theta, numbers, fit.estimate.variance))
    first_order = np.sqrt(np.diag(jackknife_covariance(steps)))
    if len(steps) < _ENOUGH_SOURCES or times(first_order, by_chance) <= _MUCH_TOO_SMALL:
        return
    refitted = jackknifed(fit.problem, fit.theta, fit.estimate, numbers).stderr[free]
    if times(refitted, by_chance) > _MUCH_TOO_SMALL:
        message = (
            f"The {len(steps)} sources differ by more than their rows scatter, so the standard errors are up to "
            f"{times(refitted, stated):.1f} times too small. Give --uncertainty sources."
        )
        yield Notice(code="errors-too-small", message=message)

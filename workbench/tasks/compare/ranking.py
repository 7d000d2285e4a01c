"""The order of the models on one group of rows, and whether they meet a tolerance."""

import numpy as np

from workbench.data import deviations
from workbench.measurements.properties.reference_states import CONSTANT
from workbench.results import ModelScore

# A model that has no value for up to this share of the rows still ranks first, if it is so many times closer.
_FEW_ROWS, _MUCH_CLOSER = 0.25, 2.0


def ranked(scores: list[ModelScore]) -> list[ModelScore]:
    """The fewest rows without a value first, and then the smallest deviations.

    A model that lacks the table's zero has had its mean error removed instead, so it comes after those that have it.
    But one that lacks only a few rows comes first, if it is much closer to the others.
    """

    def order(score: ModelScore) -> tuple[int, bool, float]:
        return score.statistics.n_failed, score.zero == CONSTANT, np.nan_to_num(_merit(score), nan=np.inf)

    in_order = sorted(scores, key=order)
    closer = [score for score in in_order if _outdoes(score, in_order[0])]
    others = [score for score in in_order if not any(score is one for one in closer)]
    in_order = sorted(closer, key=_merit) + others
    return [score.model_copy(update={"rank": rank}) for rank, score in enumerate(in_order, 1)]


def _outdoes(score: ModelScore, fullest: ModelScore) -> bool:
    """Whether a model with a few values fewer than the fullest one is much closer, on the rows that both have."""
    lacking = score.statistics.n_failed - fullest.statistics.n_failed
    if not 0 < lacking <= _FEW_ROWS * score.statistics.n or (score.zero == CONSTANT != fullest.zero):
        return False
    misses = np.array([abs(one.points["calculated"] - one.points["data"]) for one in (score, fullest)])
    if not is_absolute(score):
        misses = misses / abs(score.points["data"].to_numpy())
    own, other = misses[:, np.isfinite(misses).all(0)].sum(1)
    return bool(_MUCH_CLOSER * own < other)


def has_passed(scores: list[ModelScore], tolerance: float, are_named: bool) -> bool:
    """Whether every named model meets the tolerance; or else, in each group, the best one that has every row."""
    if are_named:
        return all(_is_within(score, tolerance) for score in scores)
    firsts = [i for i, score in enumerate(scores) if score.rank == 1]
    groups = [scores[first:end] for first, end in zip(firsts, [*firsts[1:], len(scores)], strict=True)]
    return all(_is_within(min(group, key=lambda score: score.statistics.n_failed), tolerance) for group in groups)


def _is_within(score: ModelScore, tolerance: float) -> bool:
    if score.zero:
        return score.statistics.n_within == score.statistics.n
    return not score.statistics.n_failed and not score.statistics.max_percent > tolerance


def is_absolute(score: ModelScore) -> bool:
    """Whether a score is ranked and drawn by absolute deviations."""
    return deviations.is_absolute(score.property, score.points["data"].to_numpy())


def _merit(score: ModelScore) -> float:
    return score.statistics.aad if is_absolute(score) else score.statistics.aad_percent

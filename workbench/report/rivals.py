"""Which of the compared models are drawn, and under what names."""

from collections.abc import Sequence

import numpy as np

from workbench.figures.names import titles_of
from workbench.report.wording import listed
from workbench.results import Comparison, ModelScore

#: A model is hopeless if it misses the data by this share of them on average, and by so many times the best model.
_HOPELESS, _TIMES_THE_BEST = 0.5, 3.0


def hopeless(comparison: Comparison, scores: Sequence[ModelScore]) -> list[str]:
    """The labels of those that stay out of the figures. A model that the user named is always drawn."""
    if comparison.models:
        return []
    least = max(_HOPELESS, _TIMES_THE_BEST * _relative_miss(scores[0]))
    return [score.model for score in scores[1:] if _relative_miss(score) > least]


def _relative_miss(score: ModelScore) -> float:
    """Relative to each row; but where the data may pass through zero, to their largest."""
    data = score.points["data"].to_numpy()
    if (data > 0).all() and not score.zero:
        return score.statistics.aad_percent / 100
    return float(score.statistics.aad / (max(abs(data).max(), np.ptp(data)) or np.nan))


def to_draw(comparison: Comparison, scores: Sequence[ModelScore]) -> tuple[list[ModelScore], str]:
    """Those with some hope, each with its title in place of its label; and what a caption says of the others."""
    titles, left_out = titles_of(scores), hopeless(comparison, scores)
    drawn = [score.model_copy(update={"model": titles[score.model]}) for score in scores if score.model not in left_out]
    return drawn, f" Too far off to draw: {listed([titles[label] for label in left_out])}." if left_out else ""

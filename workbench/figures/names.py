"""Models and parameters by the names that a journal prints."""

import re
from collections.abc import Sequence

from workbench import models
from workbench.results import ModelScore

_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "sigma": "σ", "epsilon": "ε", "omega": "ω"}


def titles_of(scores: Sequence[ModelScore]) -> dict[str, str]:
    """By label. A saved fit goes by its model; and by its own name too, beside another fit of that model."""
    fitted = [score.fitted_model for score in scores]
    titles = {}
    for score in scores:
        if not score.fitted_model:
            titles[score.model] = models.in_print(score.model)
        elif fitted.count(score.fitted_model) == 1:
            titles[score.model] = f"{models.in_print(score.fitted_model)}, fitted"
        else:
            name = score.model.removesuffix(".json")
            titles[score.model] = f"{models.in_print(score.fitted_model)}, {name}"
    return titles


def symbol_of(parameter: str) -> str:
    """
    >>> [symbol_of(name) for name in ("k12", "alpha12", "betaT", "A0", "my_own")]
    ['k₁₂', 'α₁₂', 'βT', 'A₀', 'my_own']
    """
    if not (match := re.fullmatch(rf"({'|'.join(_GREEK)}|[A-Za-z])(T|\d*)", parameter)):
        return parameter
    return _GREEK.get(match[1], match[1]) + match[2].translate(_LOWERED)

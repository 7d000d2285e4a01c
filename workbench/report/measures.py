"""The measure in which a quantity's deviations mean most: percent, or its own unit."""

import pandas as pd

from workbench.data.deviations import is_absolute
from workbench.quantities import MOLE_FRACTIONS, QUANTITIES
from workbench.results import Deviations


def in_own_measure(name: str, scores: Deviations, data: pd.Series, per_mass: bool) -> tuple[str, list[float]]:
    """A unit, with AAD, bias, RMS and max in it."""
    if name in ("T", *MOLE_FRACTIONS) or is_absolute(name, data.to_numpy()):
        return in_unit(name, scores, per_mass)
    return "%", in_percent(scores)


def in_unit(name: str, scores: Deviations, per_mass: bool) -> tuple[str, list[float]]:
    unit = QUANTITIES[name].unit(per_mass)
    return unit.symbol or "mol/mol", [size / unit.scale for size in (scores.aad, scores.bias, scores.rms, scores.max)]


def in_percent(scores: Deviations) -> list[float]:
    return [scores.aad_percent, scores.bias_percent, scores.rms_percent, scores.max_percent]

"""Mole fractions as logits, ln(x/(1 − x)), in which no step can leave the range from 0 to 1."""

import numpy as np

from workbench.quantities import Array

PURE = 120.0  # the logit that stands for a pure fluid


def logit(fraction: Array) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.clip(np.log(fraction / (1 - fraction)), -PURE, PURE)


def fraction(logits: Array) -> Array:
    return 1 / (1 + np.exp(-logits))


def shares(logits: Array) -> Array:
    """Both fluids' mole fractions, along a new first axis. 1 − x₁ would lose a trace of the second to rounding."""
    odds = np.exp(logits)
    second = 1 / (1 + odds)
    return np.array([odds * second, second])

"""What mixing rules and excess Gibbs energies share: parameters for each pair of fluids, and sums over fluids."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

Matrix = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Interaction:
    """A number for each pair of fluids, such as k. Its parameter is k12, and also k21 unless it is symmetric.

    Its default must mean no correction: fits start there, and figures show it for contrast.
    """

    symbol: str
    unit: str = ""
    is_symmetric: bool = True
    may_follow_T: bool = False  # whether --temperature-dependent gives it a slope
    scale: float = 1.0  # the order of the largest values that make sense
    usual: float = 0.3  # a fit warns of a larger magnitude
    default: float = 0.0
    #: Fitted always; or only with --temperature-dependent or --vary; or only with --vary.
    fitted: Literal["always", "with T", "on request"] = "always"
    starts: tuple[float, ...] = ()  # values to search from, if the objective may have several minima
    scanned: tuple[float, ...] = ()  # values to try where the default is far off, if not the usual ones for its scale
    #: Whether it multiplies, so that `scale` and `usual` count from 1. Its one parameter is then named by the symbol
    #: alone, and unless it is symmetric, becomes its reciprocal for the other order of the fluids.
    is_factor: bool = False
    #: Whether a model has it only where it is named. Elsewhere it is zero, and is not listed among the parameters.
    is_optional: bool = False
    #: For a term of a series in xᵢ − xⱼ, its power. It is the parameter's number, as in A2, and an odd one changes its
    #: sign for the other order of the fluids. B2 and C2 give the change with T.
    power: int | None = None

    @property
    def names(self) -> list[str]:
        """Its parameters, for two fluids."""
        if self.power is not None:
            return [f"{self.symbol}{self.power}"]
        if self.is_factor:
            return [self.symbol]
        return [f"{self.symbol}12"] if self.is_symmetric else [f"{self.symbol}12", f"{self.symbol}21"]


def single_sum(x: Sequence[Any], values: Sequence[Any]) -> Any:
    """Σ xᵢ valueᵢ."""
    total = x[0] * values[0]
    for i in range(1, len(x)):
        total = total + x[i] * values[i]
    return total


def double_sum(x: Sequence[Any], term: Callable[[int, int], Any]) -> Any:
    """ΣΣ xᵢ xⱼ term(i, j)."""
    fluids = range(len(x))
    return single_sum(x, [single_sum(x, [term(i, j) for j in fluids]) for i in fluids])

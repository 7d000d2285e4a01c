"""One or more fits of pairs, as one model of all their fluids."""

from collections.abc import Sequence
from typing import NamedTuple

from workbench.equilibrium.multicomponent import Blend
from workbench.fluids import Fluid, index_of
from workbench.results import GRAVE, FitResult, Notice, values_of


class FittedSystem(NamedTuple):
    fits: Sequence[FitResult]
    fluids: Sequence[Fluid]  # with the pure-fluid data that all the fits share
    warnings: list[Notice]

    @property
    def model(self) -> str:
        return self.fits[0].model

    @property
    def names(self) -> list[str]:
        return [fit.name for fit in self.fits]

    def places(self, fit: FitResult) -> tuple[int, int]:
        """Of a fit's first and second fluid."""
        first, second = (index_of(fluid, self.fluids) for fluid in fit.fluids)
        assert first is not None and second is not None
        return first, second

    def pairs(self) -> list[tuple[int, int, FitResult]]:
        """Each fit, after the places of its fluids."""
        return [(*self.places(fit), fit) for fit in self.fits]

    def matrix(self, symbol: str) -> list[list[float]]:
        """Of a parameter such as b12 and b21. One that a fit lacks is 0, and α is the same both ways."""
        whole = [[0.0] * len(self.fluids) for _ in self.fluids]
        for i, j, fit in self.pairs():
            values = values_of(fit)
            whole[i][j] = values.get(f"{symbol}12", 0.0)
            whole[j][i] = whole[i][j] if symbol == "alpha" else values.get(f"{symbol}21", 0.0)
        return whole


def system_of(fits: Sequence[FitResult]) -> FittedSystem:
    """Several must be of one model, cover every pair once, and share their pure-fluid data, as for a blend."""
    if len(fits) == 1 or all(fit.fitted_constants for fit in fits):  # or each is of a pure fluid
        doubts = [notice for fit in fits for notice in fit.warnings if notice.code in GRAVE]
        return FittedSystem(fits, [fluid for fit in fits for fluid in fit.fluids], doubts)
    blend = Blend.from_fits(fits)
    return FittedSystem(fits, blend.fluids, blend.warnings)

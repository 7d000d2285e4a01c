"""What a small mean Δy can hide: a trace in the vapour that is far off, and a vapour that no model here describes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workbench.data.deviations import summarise
from workbench.fluids import Fluid
from workbench.measurements.vle.consistency import associates
from workbench.quantities import Array
from workbench.results import Deviations, Notice

_SMALL = 0.05  # mole fraction
_MOST_ROWS = 0.5
_POOR = 10.0  # percent of the trace, on average


class Trace(NamedTuple):
    fluid: int  # 0 or 1
    deviations: Deviations  # of its own fraction, over the rows where that is small


def trace_in_vapour(calculated: Array, y1: Array) -> Trace | None:
    """The fluid of which most vapours hold only a little, if there is one."""
    is_mixed = (y1 > 0) & (y1 < 1)
    for fluid, (own_calculated, own) in enumerate(((calculated, y1), (1 - calculated, 1 - y1))):
        is_small = is_mixed & (own < _SMALL)
        if is_small.sum() > _MOST_ROWS * is_mixed.sum():
            return Trace(fluid, summarise(own_calculated[is_small], own[is_small]))
    return None


def vapour_warnings(fluids: Sequence[Fluid], calculated: Array, y1: Array) -> Iterator[Notice]:
    if (trace := trace_in_vapour(calculated, y1)) and trace.deviations.aad_percent > _POOR:
        scores = trace.deviations
        message = (
            f"The vapour holds little {fluids[trace.fluid].name}, and the model misses that amount by "
            f"{scores.aad_percent:.0f} % on average and by up to {scores.max_percent:.0f} %, although Δy is only "
            f"{scores.aad:.2g}. To fit it, give each y1 an uncertainty in proportion, and --objective likelihood."
        )
        yield Notice(code="trace-in-vapour", message=message)
    for fluid in filter(associates, fluids):
        message = (
            f"The vapour of {fluid.name} forms dimers or chains, which no model here describes. The parameters take "
            "up that error, so they hold only near these rows, and not in a simulator that treats association."
        )
        yield Notice(code="associating-vapour", message=message)

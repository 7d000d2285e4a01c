"""The excess heat capacity cpE of a binary liquid: T, x1, cpE and perhaps P."""

from collections.abc import Iterator

from workbench.data.dataset import Dataset
from workbench.equilibrium.excess_properties import excess_heat_capacity
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.measurements.binary_liquid import BinaryLiquidProperty
from workbench.quantities import Array
from workbench.results import Notice

_SMALLEST, _LARGEST = 0.02, 200.0  # J/(mol K), of the largest |cpE| in a file. Alcohols in water reach 15 to 30


class ExcessHeatCapacity(BinaryLiquidProperty):
    name = "excess_cp"
    title = "excess heat capacity"
    order_in_T = 2
    default_model = "nrtl"

    def calculate(self, mixture: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
        return excess_heat_capacity(mixture, values, T, P, x1)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        yield from super().check_data(data)
        yield from self.doubts_of_size(data, _SMALLEST, _LARGEST)

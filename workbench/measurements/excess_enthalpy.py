"""The excess enthalpy hE of a binary liquid, which is its heat of mixing: T, x1, hE and perhaps P."""

from collections.abc import Iterator

from workbench.data.dataset import Dataset
from workbench.equilibrium.excess_properties import excess_enthalpy
from workbench.equilibrium.interface import MixtureModel, ParameterValues
from workbench.measurements.binary_liquid import BinaryLiquidProperty
from workbench.quantities import Array
from workbench.results import Notice

#: Of the largest |hE| in a file, in J/mol. Only nearly ideal mixtures, such as isomers, stay below the first, and
#: only strong acids and bases pass the second. Outside them, kJ were probably taken for J, or the reverse.
_SMALLEST, _LARGEST = 3.0, 50_000.0


class ExcessEnthalpy(BinaryLiquidProperty):
    name = "excess_enthalpy"
    title = "excess enthalpy"
    order_in_T = 1  # by the Gibbs-Helmholtz equation

    def calculate(self, mixture: MixtureModel, values: ParameterValues, T: Array, P: Array, x1: Array) -> Array:
        return excess_enthalpy(mixture, values, T, P, x1)

    def check_data(self, data: Dataset) -> Iterator[Notice]:
        yield from super().check_data(data)
        yield from self.doubts_of_size(data, _SMALLEST, _LARGEST)

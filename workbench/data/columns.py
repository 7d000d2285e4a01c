"""Values in SI as the columns of a data file, with a customary unit in each header."""

from workbench.quantities import QUANTITIES, Array

Columns = dict[str, Array]


def column(name: str, values: Array, per_mass: bool = False, heading: str = "") -> Columns:
    quantity = QUANTITIES[name]
    return {quantity.heading(per_mass, heading): values / quantity.unit(per_mass).scale}

"""A table of a model's values in the units that the user names."""

from collections.abc import Mapping

import pandas as pd

from workbench.errors import InputError
from workbench.quantities import Unit
from workbench.readers.headers import parse_header
from workbench.readers.units.named import FILE, on_same_basis, with_named_units


def in_named_units(table: pd.DataFrame, text: str, of_file: Mapping[str, Unit] | None) -> pd.DataFrame:
    """A table of a model's values. `of_file` are the units of a saved fit's data, which "file" stands for."""
    columns = {heading: parse_header(heading) for heading in table if heading.endswith("]")}
    own = {column.quantity: column.unit for column in columns.values() if column and column.unit}
    if text != FILE:
        wanted = with_named_units(own, text, quantities=own)
    elif of_file is not None:
        wanted = own | on_same_basis(of_file, own)
    else:
        raise InputError("--units file needs a saved fit of one system. Name the units, as in --units bar,degC.")

    converted = {}
    for heading, values in table.items():
        column = columns.get(heading)
        if column is None or column.unit is None or wanted[column.quantity] == column.unit:
            converted[heading] = values
            continue
        unit, in_si = wanted[column.quantity], values * column.unit.scale
        name = heading.rpartition(" [")[0]
        converted[f"{name} [{unit.symbol}]"] = in_si / unit.scale if column.uncertainty else unit.from_si(in_si)
    frame = pd.DataFrame(converted)
    frame.attrs = table.attrs
    return frame

"""The bundled table of refrigerants and light gases."""

import csv
import re
import unicodedata
from functools import cache
from typing import Any

from workbench.files import DATA
from workbench.fluids.fluid import Fluid

Row = dict[str, str]
_REFRIGERANT_PREFIX = re.compile(r"^(hcfc|hcfo|hfc|hfo|cfc|pfc|hc|freon|refrigerant|r)(?=[ce]?\d)")


@cache
def key_of(name: str) -> str:
    """A name without its case and punctuation, and with one prefix for refrigerants.

    >>> key_of("HFC-134a")
    'r134a'
    """
    bare = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())
    return _REFRIGERANT_PREFIX.sub("r", bare)


def rows_in(file: str) -> list[Row]:
    lines = (DATA / file).read_text("utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@cache
def table() -> list[Row]:
    return rows_in("fluids.csv")


def spellings(row: Row) -> list[str]:
    return [name for name in (row["name"], row["cas"], *row["formulas"].split(";"), *row["aliases"].split(";")) if name]


@cache
def _index() -> dict[str, list[Row]]:
    index: dict[str, list[Row]] = {}
    for row in table():
        for key in {key_of(name) for name in spellings(row)}:
            index.setdefault(key, []).append(row)
    return index


def rows_named(name: str) -> list[Row]:
    """Several, for a formula that has isomers in the table."""
    return _index().get(key_of(name), [])


def table_row(fluid: str | Fluid) -> Row | None:
    rows = rows_named(fluid if isinstance(fluid, str) else fluid.cas or fluid.name)
    return rows[0] if len(rows) == 1 else None


def fluid_in(row: Row) -> Fluid:
    numbers: dict[str, Any] = {column.split()[0]: float(cell) for column, cell in row.items() if "[" in column and cell}
    return Fluid(row["name"], omega=float(row["omega"]), cas=row["cas"], source=row["source"], **numbers)

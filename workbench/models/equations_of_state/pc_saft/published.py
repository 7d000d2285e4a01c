"""Gross and Sadowski's parameters."""

from functools import cache

from workbench.fluids.bundled import rows_in
from workbench.fluids.fluid import ANGSTROM


@cache
def published() -> dict[str, tuple[tuple[float, ...], str]]:
    """By CAS number: the parameters in SI, and their paper."""
    found = {}
    for row in rows_in("pc-saft.csv"):
        m, sigma, *others = (float(text) for text in list(row.values())[2:] if text)
        found[row["cas"]] = (m, sigma * ANGSTROM, *others), f"Gross and Sadowski ({2002 if others[1:] else 2001})"
    return found

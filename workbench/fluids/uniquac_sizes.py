"""UNIQUAC's r and q: the tabulated ones that simulators use, or else the sums over UNIFAC's groups."""

import re
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Sizes(NamedTuple):
    r: float
    q: float
    source: str  # completes "r and q from"


def sizes_of(cas: str) -> Sizes | None:
    """The two differ most for alcohols, whose OH group UNIFAC has made larger."""
    if cas in _tabulated():
        return Sizes(*_tabulated()[cas], "ChemSep's table (Kooijman and Taylor), as the chemicals library has it")

    from thermo import unifac

    groups = unifac.UNIFAC_group_assignment_DDBST(cas, "UNIFAC")
    if not groups:
        return None
    r, q = unifac.UNIFAC_RQ(groups)
    return Sizes(r, q, "its UNIFAC groups, as the thermo library has them")


@cache
def _tabulated() -> dict[str, tuple[float, float]]:
    """By CAS number. chemicals ships ChemSep's file, but has no function for these two of its values."""
    folder = files("chemicals") / "Misc"
    found = {}
    for file in [one for one in folder.iterdir() if re.fullmatch(r"ChemSep.*\.xml", one.name)]:
        for compound in file.read_bytes().decode(errors="replace").split("<compound>"):
            values = dict(re.findall(r'<(CAS|UniquacR|UniquacQ) [^>]*value="([^"]+)"', compound))
            if len(values) == 3 and float(values["UniquacR"]) * float(values["UniquacQ"]) > 0:
                found[values["CAS"]] = float(values["UniquacR"]), float(values["UniquacQ"])
    return found

"""Tables of every kind for the property tests. Their values are made up, and only their meaning matters."""

from typing import NamedTuple

import numpy as np


class Kind(NamedTuple):
    fluids: str | None
    columns: dict[str, list]  # by header, as "name [unit]" or "name"


T, P = [260.5, 270.5, 280.5, 290.5], [210.5, 330.5, 480.5, 690.5]
X, Y, Z2 = [0.11, 0.23, 0.37, 0.52], [0.31, 0.48, 0.62, 0.77], [0.41, 0.33, 0.25, 0.18]
LIQUID, VAPOUR, ETA = [1335.5, 1303.5, 1270.5, 1234.5], [8.95, 13.25, 18.75, 26.15], [0.316, 0.277, 0.243, 0.213]
LOWER = [160.5, 260.5, 390.5, 570.5]
PAIR, TRIPLE = "R32,R134a", "R32,R125,R134a"

KINDS = {
    "vle": Kind(PAIR, {"T [K]": [280.5] * 4, "P [kPa]": P, "x1": X, "y1": Y}),
    "vle by mass": Kind(PAIR, {"t [°C]": [25.5, 18.5, 12.5, 6.5], "P [bar]": [7.5] * 4, "w1": X}),
    "counted from 0": Kind(
        PAIR, {"T [K]": [280.5] * 4, "P [kPa]": P, "x0": X, "x1": list(np.round(1 - np.array(X), 2))}
    ),
    "dew points": Kind(PAIR, {"T [K]": [280.5] * 4, "P [kPa]": P, "y1": Y}),
    "both pressures": Kind(PAIR, {"T [K]": [280.5] * 4, "x1": X, "Pliq [kPa]": P, "Pvap [kPa]": LOWER}),
    "both temperatures": Kind(
        PAIR, {"P [kPa]": [500.5] * 4, "z1": X, "T bubble [K]": T, "T dew [K]": [t + 4 for t in T]}
    ),
    "labelled": Kind(PAIR, {"T [K]": [280.5] * 4, "P [kPa]": P, "x1": X, "phase": ["vapour", "liquid"] * 2}),
    "heats": Kind(
        PAIR, {"T [K]": [280.5] * 4, "P [kPa]": [5000.5] * 4, "x1": X, "hE [J/mol]": [51.5, 92.5, 121.5, 130.5]}
    ),
    "ternary": Kind(TRIPLE, {"T [K]": T, "P [kPa]": P, "x1": X, "x2": Z2, "y1": Y, "y2": [0.2, 0.15, 0.1, 0.05]}),
    "ternary density": Kind(
        TRIPLE, {"T [K]": T, "P [kPa]": [5000.5] * 4, "x1": X, "x2": Z2, "density [kg/m3]": LIQUID}
    ),
    "mixture": Kind(PAIR, {"z1": X, "T [K]": [280.5] * 4, "P [kPa]": [5000.5] * 4, "density [kg/m3]": LIQUID}),
    "chart": Kind("R407C", {"T [K]": T, "Pliq [kPa]": P, "Pvap [kPa]": LOWER, "rho_f [kg/m3]": LIQUID}),
    "chart by P": Kind("R407C", {"P [kPa]": P, "T bubble [K]": T, "T dew [K]": [t + 6 for t in T]}),
    "saturation": Kind("R134a", {"T [K]": T, "P [kPa]": P, "rho_f [kg/m3]": LIQUID, "rho_g [kg/m3]": VAPOUR}),
    "steam table": Kind(
        "R134a",
        {
            "P [kPa]": P,
            "T [K]": T,
            "h_f [kJ/kg]": [182.5, 196.5, 209.5, 223.5],
            "h_fg [kJ/kg]": [208.5, 200.5, 193.5, 185.5],
        },
    ),
    "vapour pressure": Kind(None, {"T [K]": T, "P [kPa]": P}),
    "one phase": Kind("R134a", {"T [K]": T, "P [MPa]": [5.5, 6.5, 7.5, 8.5], "viscosity [mPa s]": ETA}),
    "unnamed": Kind(None, {"T [K]": T, "P [MPa]": [5.5] * 4, "density [kg/m3]": LIQUID, "eta [mPa s]": ETA}),
    "by density": Kind(
        "N2", {"T [K]": [300.5] * 4, "density [kg/m3]": VAPOUR, "viscosity [uPa s]": [18.05, 18.15, 18.25, 18.35]}
    ),
    "phases": Kind(
        "R134a",
        {
            "T [K]": [270.5, 270.5, 280.5, 280.5],
            "viscosity [mPa s]": [0.277, 0.0106, 0.243, 0.011],
            "phase": ["liquid", "vapour"] * 2,
        },
    ),
    "fluids": Kind(
        None,
        {
            "fluid": ["N2", "argon", "CO2", "R32"],
            "T [K]": [300.5] * 4,
            "P [bar]": [1.5] * 4,
            "viscosity [uPa s]": [17.95, 22.75, 15.05, 12.65],
        },
    ),
    "virial": Kind("methane", {"T [K]": T, "B [cm3/mol]": [-60.5, -55.5, -50.5, -46.5], "u(B) [cm3/mol]": [0.25] * 4}),
}


def cells_of(headers, columns):
    return [list(headers), *map(list, zip(*columns, strict=True))]


def as_text(cells, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in cells) + "\n"

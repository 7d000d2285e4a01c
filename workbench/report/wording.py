"""How results are put into words and columns: fluids, rows and commands."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from workbench.files import safe_name
from workbench.flags import command_line
from workbench.fluids import Fluid, table_row
from workbench.quantities import QUANTITIES, Unit
from workbench.results import Comparison, FitResult

_OBJECTIVES = {
    "x": "D = Σ(x_cal − x_exp)²",
    "pressure": "Σ(P_cal/P_exp − 1)²",
    "pressure-vapour": "Σ(P_cal/P_exp − 1)² + Σ(y_cal − y_exp)²",
    "temperature": "Σ(T_cal − T_exp)²",
    "vapour": "Σ(y_cal − y_exp)²",
    "likelihood": "χ² of T, P, x and y",
    "weighted": "χ² = Σ(deviation/u)²",
    "relative": "Σ(deviation/data)²",
    "scaled": "Σ(deviation/mean |data|)²",
    "absolute": "Σ deviation²",
    "excess": "Σ(deviation of the excess quantity)²",
    "liquids": "Σ(Δ ln(x1/x2))²",
    "three-phases": "Σ(Δ ln P)² + ΣΔy² + Σ(0.2 Δ ln(x1/x2))²",
    "logarithmic": "Σ ln²(calculated/data)",
}
_WIDEST_LABEL = 60  # letters


def title_of(result: FitResult | Comparison) -> str:
    """The data's own title. Where they have none, the name that the user gave the result says more than the file's."""
    first = result.inputs[0]
    is_named = result.name != safe_name(Path(first.name).stem) and not result.spec.given().get("per_isotherm")
    return result.name if is_named and not first.title else result.title


def shortened(source: str) -> str:
    """A source may be a whole citation, which is too wide for a table."""
    return textwrap.shorten(source, _WIDEST_LABEL, placeholder="…")


def objective_in_words(fit: FitResult) -> str:
    return "Σ(residual/scatter)²" if fit.scales else _OBJECTIVES[fit.objective]


def fluid_line(fluid: Fluid) -> str:
    cas = f" (CAS {fluid.cas})" if fluid.cas else ""
    if not fluid.has_critical_constants:
        return f"{fluid.name}{cas}: no critical constants"
    return f"{fluid.name}{cas}: Tc = {fluid.Tc:g} K, Pc = {fluid.Pc / 1e6:g} MPa, ω = {fluid.omega:.4f}"


def fluid_credit(fluid: Fluid) -> str:
    return f"{fluid_line(fluid)}; from {fluid.source}." if fluid.has_critical_constants else f"{fluid_line(fluid)}."


def origin_of_constants(fluids: Iterable[Fluid]) -> str:
    """One sentence. The references behind the bundled table are left to the report."""
    by_origin: dict[str, list[str]] = {}
    for fluid in (fluid for fluid in fluids if fluid.has_critical_constants):
        row = table_row(fluid)
        origin = "the bundled table" if row and row["source"] == fluid.source else fluid.source
        by_origin.setdefault(origin, []).append(fluid.name)
    return " ".join(f"Constants of {listed(names)}: {origin}." for origin, names in by_origin.items())


def listed(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def fluid_names(fluids: Iterable[Fluid], joiner: str = " + ") -> str:
    return joiner.join(f"{fluid.name} (CAS {fluid.cas})" if fluid.cas else fluid.name for fluid in fluids)


def per_mass(units: Mapping[str, Unit], name: str) -> bool:
    return name in units and units[name].per_mass


def in_customary_units(points: pd.DataFrame, units: Mapping[str, Unit]) -> pd.DataFrame:
    """A result's points with a unit in each header, so that the table reads back as data."""
    columns = {}
    for key, values in points.items():
        name = key.removeprefix("u(").removesuffix(")").removesuffix("_calculated")
        if name in QUANTITIES:
            basis = per_mass(units, name)
            columns[QUANTITIES[name].heading(basis, key.replace("_calculated", " calc"))] = (
                values / QUANTITIES[name].unit(basis).scale
            )
        elif key == "dB_dT":
            unit = QUANTITIES["B"].unit(per_mass(units, "B"))
            columns[f"dB/dT [{unit.symbol}/K]"] = values / unit.scale
        else:
            columns[key.replace("_deviation_percent", " dev [%]")] = values
    return pd.DataFrame(columns)


def command(result: FitResult | Comparison) -> str:
    """The command that repeats a result, in a folder that holds its input files."""
    spec, verb = result.spec, "fit" if isinstance(result, FitResult) else "compare"
    files = [_as_argument(name) for name in spec.data]
    if spec.sheet:  # then the flag names the sheets, and FILE#SHEET need not
        files = [file.partition("#")[0] for file in files]
    flags = spec.flags(name for name in spec.given() if name != "data")
    if not spec.given().get("per_isotherm") and not files[0].startswith(f"{result.name}."):
        flags.append(f"--name={result.name}")
    return command_line(["workbench", verb, *dict.fromkeys(files), *flags])


def _as_argument(file: str) -> str:
    if file == "stdin":
        return "-"
    return f"./{file}" if file.startswith("-") else file  # or it would be taken for a flag

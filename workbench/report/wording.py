"""How results are put into words and columns: values with their errors, fluids, rows and commands."""

import math
from collections.abc import Iterable, Mapping

import pandas as pd

from workbench.flags import command_line, flags_of
from workbench.fluids import Fluid, table_row
from workbench.quantities import QUANTITIES, Unit
from workbench.results import Comparison, FitResult, Parameter


def with_error(parameter: Parameter, digits: int = 0) -> tuple[str, str, str]:
    """Value, standard error and interval, rounded to two digits of the error; the value to at least `digits` digits.

    >>> with_error(Parameter(value=0.023205, stderr=0.002702, interval=(0.01709, 0.02932)))
    ('0.0232', '0.0027', '0.0171 to 0.0293')
    """
    if not parameter.stderr:
        return f"{parameter.value:.{max(digits, 6)}g}", "", ""
    place = math.floor(math.log10(parameter.stderr)) - 1

    def text(value: float | None, least: int = 0) -> str:
        if value is None:
            return "unbounded"
        shown = min(max(math.floor(math.log10(abs(value) or 1)) - place + 1, least, 1), 12)
        if least or not -7 <= place <= 4:
            return f"{value:.{shown}g}"
        return f"{round(value, -place):.{max(-place, 0)}f}"

    interval = " to ".join(map(text, parameter.interval)) if parameter.interval else ""
    return text(parameter.value, digits), text(parameter.stderr), interval


def with_unit(name: str, parameter: Parameter) -> str:
    return f"{name} [{parameter.unit}]" if parameter.unit else name


def fluid_line(fluid: Fluid) -> str:
    cas = f" (CAS {fluid.cas})" if fluid.cas else ""
    return f"{fluid.name}{cas}: Tc = {fluid.Tc:g} K, Pc = {fluid.Pc / 1e6:g} MPa, ω = {fluid.omega:.4f}"


def fluid_credit(fluid: Fluid) -> str:
    return f"{fluid_line(fluid)}; from {fluid.source}."


def origin_of_constants(fluids: Iterable[Fluid]) -> str:
    """One sentence. The references behind the bundled table are left to the report."""
    by_origin: dict[str, list[str]] = {}
    for fluid in fluids:
        row = table_row(fluid)
        origin = "the bundled table" if row and row["source"] == fluid.source else fluid.source
        by_origin.setdefault(origin, []).append(fluid.name)
    return " ".join(f"Constants of {_listed(names)}: {origin}." for origin, names in by_origin.items())


def _listed(names: list[str]) -> str:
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
    if isinstance(result, FitResult):
        options = {"model": result.model} | result.options.model_dump(exclude_defaults=True)
        if result.ranking:
            options = {name: value for name, value in options.items() if name not in ("model", "degree")}
        options |= {"property": result.property if "x1" not in result.points else None}
        options |= {"like": result.previous and f"fits/{result.previous.name}.json"}
        verb, asked = "fit", result.ranked_with
    else:
        options = {
            "model": [f"fits/{one}" if one.endswith(".json") else one for one in result.models[bool(result.pairs) :]],
            "pair": [f"fits/{name}.json" for name in result.pairs],
            "property": result.property,
            "k12": result.k12,
            "tolerance": result.tolerance,
        }
        verb, asked = "compare", []
    flags = [*result.read_with, *asked, *(part for name, value in options.items() for part in flags_of(name, value))]
    files = [
        "-" if one.name == "stdin" else f"./{one.name}" if one.name.startswith("-") else one.name
        for one in result.inputs
    ]
    files = list(dict.fromkeys(file.partition("#")[0] if "--sheet" in str(flags) else file for file in files))
    is_default = "--per-isotherm" in flags or files[0].startswith(f"{result.name}.")
    if not is_default:
        flags.append(f"--name={result.name}")
    return command_line(["workbench", verb, *files, *dict.fromkeys(flags)])

"""How results are put into words and columns: fluids, rows and commands."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from workbench.flags import command_line, flags_of
from workbench.fluids import Fluid, table_row
from workbench.quantities import QUANTITIES, Unit
from workbench.results import Comparison, FitResult
from workbench.tasks.compare.labels import saved_at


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
    if isinstance(result, FitResult):
        verb, flags, options = "fit", [*result.read_with, *result.ranked_with], _fit_options(result)
    else:
        verb, flags, options = "compare", [*result.read_with], _comparison_options(result)
    for name, value in options.items():
        flags += flags_of(name, value)

    files = [_as_argument(one.name) for one in result.inputs]
    if any("--sheet" in flag for flag in flags):  # then the flag names the sheets, and FILE#SHEET need not
        files = [file.partition("#")[0] for file in files]
    has_default_name = "--per-isotherm" in flags or files[0].startswith(f"{result.name}.")
    if not has_default_name:
        flags.append(f"--name={result.name}")
    return command_line(["workbench", verb, *dict.fromkeys(files), *dict.fromkeys(flags)])


def _fit_options(fit: FitResult) -> dict[str, Any]:
    options = {"model": fit.model} | fit.options.model_dump(exclude_defaults=True)
    if fit.ranking:  # these are the winner's, and `ranked_with` has those that were asked for
        options = {name: value for name, value in options.items() if name not in ("model", "degree")}
    options["property"] = None if "x1" in fit.points else fit.property
    options["like"] = fit.previous and f"fits/{fit.previous.name}.json"
    return options


def _comparison_options(comparison: Comparison) -> dict[str, Any]:
    named = comparison.models[1:] if comparison.pairs else comparison.models  # the pairs are the first model
    return {
        "model": [saved_at(label) or label for label in named],
        "pair": [saved_at(name) or f"fits/{name}.json" for name in comparison.pairs],
        "property": comparison.property,
        "k12": comparison.k12,
        "tolerance": comparison.tolerance,
    }


def _as_argument(file: str) -> str:
    if file == "stdin":
        return "-"
    return f"./{file}" if file.startswith("-") else file  # or it would be taken for a flag

"""The chosen series to tables that belong together: joined, on one basis, and each row with its state."""

import re
from dataclasses import replace

import pandas as pd

from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, resolve
from workbench.phases import is_saturated
from workbench.quantities import GAMMAS, MOLE_FRACTIONS, QUANTITIES, TWO_LIQUIDS
from workbench.readers.headers import parse_header
from workbench.readers.messages import lines_in_words
from workbench.readers.thermoml.compounds import Compound
from workbench.readers.thermoml.meanings import GAS, LIQUID
from workbench.readers.thermoml.series import (
    ONE_ATMOSPHERE,
    PRESSURE,
    Series,
    other_fraction,
    quantity_of,
    uncertainty_header,
)

LeftOut = list[tuple[str, int]]  # why, and the line

#: By measurement, the quantities of which a row needs one each.
_NEEDED: dict[str, list[tuple[str, ...]]] = {
    "lle": [("x1", *TWO_LIQUIDS)],
    "vlle": [("P",), TWO_LIQUIDS],
    "azeotrope": [("T",), ("P",), ("x1", "y1")],
    "critical": [("T",), ("P",), ("x1", "y1")],
    "activity_coefficient": [("x1",), GAMMAS],
    "excess_enthalpy": [("x1",)],
    "excess_cp": [("x1",)],
    "liquid_mixture": [("x1",)],
}


def header_of(series: Series, quantity: str) -> str | None:
    return next((header for header in series.frame if quantity_of(header) == quantity), None)


def leave_out(frame: pd.DataFrame, why: str, left_out: LeftOut) -> None:
    left_out += [(why, int(line)) for line in frame["line"]]


def with_temperatures(all_series: list[Series], left_out: LeftOut) -> list[Series]:
    """The rows that have a temperature. If none has, the user may still give one with --T."""
    if not any(header_of(series, "T") for series in all_series):
        return all_series
    kept = []
    for series in all_series:
        has_T = series.frame.reindex(columns=[header_of(series, "T")]).notna().all(axis=1)
        leave_out(series.frame[~has_T], "rows without a temperature", left_out)
        if has_T.any():
            kept.append(replace(series, frame=series.frame[has_T]))
    return kept


def reversed_binary(series: Series) -> Series:
    """The same series, with the other component first. Which of two liquids is the richer is left to their values."""

    def renamed(header: str) -> str:
        return re.sub(r"(?<=gamma)[12]", lambda number: "21"[int(number[0]) - 1], header)

    fractions = [header for header in series.frame if quantity_of(header) in MOLE_FRACTIONS]
    frame = series.frame.assign(**{header: series.frame[header].map(other_fraction) for header in fractions})
    found = list(map(renamed, series.found))
    return replace(series, components=series.components[::-1], frame=frame.rename(columns=renamed), found=found)


def join(all_series: list[Series]) -> list[Series]:
    """Pressure and vapour composition come in separate data sets. Join those of a binary on their variables."""
    joined: list[Series] = []
    for series in _stacked(all_series):
        partner = next((i for i, other in enumerate(joined) if _complement_each_other(series, other)), None)
        if partner is None:
            joined.append(series)
        else:
            joined[partner] = _side_by_side(joined[partner], series)
    return joined


def _stacked(all_series: list[Series]) -> list[Series]:
    """Series with the same columns as one, such as the isotherms of a paper."""
    alike: dict[tuple[object, ...], list[Series]] = {}
    for series in all_series:
        columns = frozenset(series.given), frozenset(series.found)
        alike.setdefault((series.kind, series.measurement, *columns), []).append(series)
    return [
        replace(group[0], frame=pd.concat([series.frame for series in group], ignore_index=True))
        for group in alike.values()
    ]


def _complement_each_other(one: Series, other: Series) -> bool:
    have_same_variables = bool(one.given) and set(one.given) == set(other.given)
    overlap = set(map(quantity_of, one.found)) & set(map(quantity_of, other.found))
    return have_same_variables and not overlap and (one.kind, one.measurement) == (other.kind, other.measurement)


def _side_by_side(first: Series, second: Series) -> Series:
    """Rows at the same state become one. Where a state is repeated, its rows are paired in their order."""
    given = sorted(first.given)

    def by_state(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.assign(repeat=frame.groupby(given).cumcount()).set_index([*given, "repeat"])

    frame = by_state(first.frame).combine_first(by_state(second.frame)).reset_index().drop(columns="repeat")
    return replace(first, frame=frame.sort_values("line", kind="stable"), found=first.found + second.found)


def as_measurements(all_series: list[Series], left_out: LeftOut) -> list[Series]:
    """A binary's joined series, each with the rows that have what its measurement needs."""
    has_vle = any(series.measurement == "vle" for series in all_series)
    is_only_lle = sum(series.measurement == "lle" for series in all_series) == 1
    kept = []
    for series in all_series:
        series = _of_two_liquids(series, is_only_lle) if series.measurement == "lle" else series
        frame, is_usable = series.frame, pd.Series(True, series.frame.index)
        for quantities in _NEEDED.get(series.measurement, ()):
            is_usable &= frame[[header for header in frame if quantity_of(header) in quantities]].notna().any(axis=1)
        leave_out(frame[~is_usable], f"incomplete rows of {series.measurement}", left_out)
        if series.measurement == "activity_coefficient" and has_vle and GAS in series.phases:
            is_derived = is_usable & ~frame.reindex(columns=[header_of(series, "x1")]).isin([0, 1]).any(axis=1)
            leave_out(frame[is_derived], "activity coefficients that follow from the equilibrium", left_out)
            is_usable &= ~is_derived
        if is_usable.any():
            kept.append(replace(series, frame=frame[is_usable]))
    return kept


def _of_two_liquids(series: Series, is_only_one: bool) -> Series:
    """Three phases, if they boil. Each data set numbers its liquids anew, so a lone one is on either branch."""
    given, found = ({quantity_of(header) for header in headers} for headers in (series.given, series.found))
    if GAS in series.phases and {"T", "P"} <= given | found and found & {"T", "P"}:
        return replace(series, measurement="vlle")
    liquids = [name for name in TWO_LIQUIDS if name in given | found]
    if len(liquids) == 1 and ("T" in found or not is_only_one):
        return replace(series, frame=series.frame.rename(columns=lambda header: header.replace(liquids[0], "x1")))
    return series


def with_values(series: Series) -> Series:
    """The rows of a pure fluid that have a property."""
    return replace(series, frame=series.frame.dropna(subset=series.found, how="all"))


def with_pressures(all_series: list[Series], left_out: LeftOut, assumptions: list[str]) -> list[Series]:
    """Pure-fluid rows that lack a pressure are taken at 1 atm, as they are in a table that has none at all."""
    if _is_left_to_the_user(all_series):
        return all_series
    kept, assumed = [], []
    for series in all_series:
        frame, stateless = series.frame, _stateless_rows(series)
        if header_of(series, "density") and series.phases != {LIQUID}:  # a gas's density is proportional to P
            leave_out(frame[stateless], "gas data without a pressure", left_out)
            frame = frame[~stateless]
        elif stateless.any():
            assumed += frame["line"][stateless].tolist()
            frame = frame.copy()
            frame.loc[stateless, PRESSURE] = ONE_ATMOSPHERE
        kept.append(replace(series, frame=frame))
    if assumed:
        assumptions.append(f"No pressure is given for {lines_in_words(assumed)}, so 1 atm is assumed")
    return [series for series in kept if not series.frame.empty]


def _needing_pressure(series: Series) -> list[str]:
    if is_saturated(series.phase):
        return []
    return [header for header in series.given + series.found if QUANTITIES[quantity_of(header)].needs_pressure]


def _is_left_to_the_user(all_series: list[Series]) -> bool:
    """Whether no row has a state beyond T, so that --P or its default can serve them all."""
    if any(header_of(series, "P") for series in all_series):
        return False
    quantities = {quantity_of(header) for series in all_series for header in _needing_pressure(series)}
    return "density" not in quantities or quantities == {"density"}


def _stateless_rows(series: Series) -> pd.Series:
    """The rows that need a pressure, and have neither that nor a density beside their property."""
    frame, density = series.frame, header_of(series, "density")
    if header_of(series, "P"):
        return pd.Series(False, frame.index)
    n_values = frame[_needing_pressure(series)].notna().sum(axis=1)
    if density is None:
        return n_values > 0
    return (n_values > 0) & ~(frame[density].notna() & (n_values > 1))


def on_one_basis(all_series: list[Series], fluids: dict[Compound, str | Fluid], left_out: LeftOut) -> list[Series]:
    """Each quantity per mass or per mole, whichever comes first in the file."""
    first_headers: dict[str, str] = {}
    kept = []
    for series in all_series:
        for header in series.given + series.found:
            first_headers.setdefault(quantity_of(header), header)
        try:
            for header in series.given + series.found:
                series = _converted(series, header, first_headers[quantity_of(header)], fluids[series.components[0]])
        except InputError:
            leave_out(series.frame, "data that would take an unknown molar mass to match the others", left_out)
        else:
            kept.append(series)
    return kept


def _converted(series: Series, header: str, target: str, fluid: str | Fluid) -> Series:
    """The series with one column on the basis of the header `target`."""
    old, new = (column.unit if column else None for column in map(parse_header, (header, target)))
    if old is None or new is None or old.per_mass == new.per_mass:
        return series
    M = constant_of(resolve(fluid), "M")
    per_mass_over_per_mole = M ** QUANTITIES[quantity_of(header)].mass_power
    factor = old.scale / new.scale * (per_mass_over_per_mole if new.per_mass else 1 / per_mass_over_per_mole)
    headers = {header: target, uncertainty_header(header): uncertainty_header(target)}
    frame = series.frame.assign(**{name: series.frame[name] * factor for name in headers if name in series.frame})
    return replace(
        series,
        frame=frame.rename(columns=headers),
        given=[headers.get(name, name) for name in series.given],
        found=[headers.get(name, name) for name in series.found],
    )

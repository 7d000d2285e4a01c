"""A liquid mixture's properties, with the pure liquids that stand in data sets of their own."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.fluids import Fluid, name_of, resolve_as_liquid
from workbench.fluids.fluid import without_critical_constants
from workbench.readers.thermoml.assembly import LeftOut, header_of, leave_out
from workbench.readers.thermoml.compounds import Compound
from workbench.readers.thermoml.meanings import LIQUID, LIQUID_MIXTURE
from workbench.readers.thermoml.series import ONE_ATMOSPHERE, PRESSURE, Series, quantity_of, uncertainty_header

_SAME_T, _SAME_P = 0.3, 200.0  # K and kPa


def in_one_unit(all_series: list[Series], left_out: LeftOut) -> list[Series]:
    """A property that comes both per mass and per mole is kept as it comes first."""
    first_headers: dict[str, str] = {}
    kept = []
    for series in all_series:
        own = series.found if series.measurement == LIQUID_MIXTURE else []
        others = [header for header in own if first_headers.setdefault(quantity_of(header), header) != header]
        for header in others:
            leave_out(series.frame.dropna(subset=header), f"a {quantity_of(header)} on another basis", left_out)
        if found := [header for header in series.found if header not in others]:
            frame = series.frame.drop(columns=[*others, *map(uncertainty_header, others)], errors="ignore")
            kept.append(replace(series, frame=frame.dropna(subset=found, how="all") if others else frame, found=found))
    return kept


def pure_ends(mixtures: list[Series], first: list[Series], second: list[Series]) -> list[Series]:
    """The rows of the `first` and the `second` fluid at a mixture's states, where it has no such end itself."""
    mixtures = [series for series in mixtures if series.measurement == LIQUID_MIXTURE and header_of(series, "T")]
    ends = []
    for x1, all_pure in ((1.0, first), (0.0, second)):
        for pure in (pure for pure in all_pure if LIQUID in pure.phases and header_of(pure, "T")):
            for header in pure.found:
                having = [series for series in mixtures if header in series.found]
                if having and len(rows := _lacking(having, pure, header, x1)):
                    ends.append(replace(having[0], frame=rows, found=[header], kind=pure.kind, left_out=[]))
    return ends


def _lacking(mixtures: list[Series], pure: Series, header: str, x1: float) -> pd.DataFrame:
    mixed, rows = pd.concat([_states(series, header) for series in mixtures]), _states(pure, header)
    own_end = mixed[mixed["x1"] == x1]
    is_in_range = rows["T"].between(mixed["T"].min() - _SAME_T, mixed["T"].max() + _SAME_T)
    P = mixed["P"].fillna(ONE_ATMOSPHERE)
    has_its_P = rows["P"].fillna(ONE_ATMOSPHERE).between(P.min() - _SAME_P, P.max() + _SAME_P)
    is_there = (abs(rows["T"].to_numpy()[:, None] - own_end["T"].to_numpy()) < _SAME_T).any(axis=1)
    columns = ["line", header_of(pure, "T"), PRESSURE, header, uncertainty_header(header)]
    chosen = pure.frame.loc[rows.index[is_in_range & has_its_P & ~is_there]]
    return chosen[[name for name in columns if name in chosen]].assign(x1=x1)


def _states(series: Series, header: str) -> pd.DataFrame:
    frame = series.frame.dropna(subset=header)
    headers = {name: header_of(series, name) for name in ("T", "P", "x1")}
    return pd.DataFrame({name: frame[own] if own else np.nan for name, own in headers.items()}, frame.index)


def from_formulas(fluids: dict[Compound, str | Fluid]) -> list[Fluid]:
    """The molar mass of each compound that no library knows, such as an ionic liquid."""
    found = []
    for compound, fluid in fluids.items():
        is_unknown = compound.formula and not compound.material and resolve_as_liquid(fluid).M is None
        if is_unknown and (M := _molar_mass(compound.formula)):
            found.append(without_critical_constants(name_of(fluid), M=M, source=f"the formula {compound.formula}"))
    return found


def _molar_mass(formula: str) -> float:
    """In kg/mol; or 0, if that is no formula."""
    from chemicals.elements import molecular_weight, simple_formula_parser

    try:
        return float(molecular_weight(simple_formula_parser(formula)) / 1000)
    except (ValueError, KeyError, IndexError):
        return 0.0

"""The phase of a pure fluid's rows, and the state that it implies.

A saturated row's state is its T. It keeps a P only in a table that runs by P, where T is the rounded one of the two.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.data.rows import column_of, phases_of, places
from workbench.errors import InputError
from workbench.fluids import Fluid, constant_of, resolve
from workbench.fluids.fluid import critical_volume
from workbench.fluids.vapour_pressures import boiling_temperature, known_vapour_pressure
from workbench.phases import (
    LIQUID,
    LIQUID_DENSITY,
    PHASES,
    SATURATED,
    SATURATED_LIQUID,
    SATURATED_VAPOUR,
    VAPOUR,
    is_saturated,
    saturated,
    side_of,
)
from workbench.quantities import AS_DENSITY, PROPERTIES, QUANTITIES, Array, Unit
from workbench.readers.block import Block, for_each_row
from workbench.readers.headers.phase_marks import phase_of_cell
from workbench.results import Notice

_UNLIKE = 1.1  # a ratio of densities that no two measurements of one phase have


@dataclass
class Settler:
    """Settles the phases of one file's rows. It changes `units` and adds to `warnings`."""

    name: str
    units: dict[str, Unit]
    warnings: list[Notice]
    fluids: Sequence[str | Fluid]
    constants: Sequence[Fluid]
    lacks_T: bool = False  # whether some T had to be calculated

    def settle(self, rows: pd.DataFrame, blocks: list[Block], asked: str | None) -> pd.DataFrame:
        if "phase" not in rows:
            rows = self._with_coexisting_phases(rows)
        if "phase" not in rows and not (asked := asked or self._liquid_by_its_density(rows)):
            return rows
        rows = self._with_known_phases(rows.assign(by_P=for_each_row(blocks, _runs_by_pressure)))
        rows = self._with_boiling_temperatures(rows)
        rows = self._with_sides(rows)
        if asked:
            rows = stated_as(_on_the_line(rows), asked)
        rows = self._with_saturated_states(_on_the_line(rows)).drop(columns="by_P")
        return selected(rows, asked, self.name) if asked else rows

    def _note(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code=code, message=message))

    def _with_coexisting_phases(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Two rows of one T and P, and of unlike densities, are its liquid and its vapour."""
        stated = column_of(rows, "density")
        density = np.where(np.isnan(stated), 1 / column_of(rows, "volume"), stated)
        state = [name for name in ("T", "P", "vapour_pressure") if name in rows]
        if len(state) < 2 or np.isnan(density).all():
            return rows
        is_blank = rows[state].isna().all(axis=1).to_numpy()
        if is_blank[1::2].all() and not is_blank[::2].any():  # the vapour's row stands under the liquid's
            rows = rows.assign(**{name: rows[name].ffill() for name in state})
        substance = list(rows.filter(regex=r"^(?:fluid|z\d+)$"))
        pairs = pd.Series(density, rows.index).groupby([rows[name] for name in state + substance], dropna=False)
        densest, thinnest = pairs.transform("max"), pairs.transform("min")
        has_state = rows[state[0]].notna() & rows[state[1:]].notna().any(axis=1)
        coexist = (pairs.transform("size") == 2) & (densest > _UNLIKE * thinnest) & has_state
        if not coexist.any():
            return rows
        self._note("assumed", f"{places(rows[coexist])}: two rows of one T and P are taken as its liquid and vapour.")
        sides = np.where(density == densest, SATURATED_LIQUID, SATURATED_VAPOUR)
        return rows.assign(phase=np.where(coexist, sides, ""))

    def _liquid_by_its_density(self, rows: pd.DataFrame) -> str | None:
        """With no P, a gas's density can give its state. A liquid's cannot: the least error would be many bar."""
        others = [name for name in PROPERTIES if name != "density" and name in rows and QUANTITIES[name].needs_pressure]
        if "density" not in rows or "T" not in rows or "P" in rows or not others:
            return None
        if len(rows) < 3 or rows["T"].duplicated().any():  # such rows are chosen states, and no curve
            return None
        is_liquid = self.units["density"].per_mass and rows["density"].median() > LIQUID_DENSITY
        with suppress(InputError):
            if len(self.fluids) == 1:
                fluid = resolve(self.fluids[0], self.constants)
                molar = rows["density"] / (constant_of(fluid, "M") if self.units["density"].per_mass else 1)
                is_liquid = rows["T"].max() <= fluid.Tc and (molar.dropna() * critical_volume(fluid) > 1).all()
        if is_liquid:
            self._note("assumed", f"{self.name}: by its densities, it is taken as a table of the liquid.")
        return LIQUID if is_liquid else None

    def _with_known_phases(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With our names for the phases, and without the rows of solids and the like."""
        words = pd.Series(phases_of(rows), rows.index)
        phases = words.map({word: phase_of_cell(word) for word in words.unique()})
        if (is_other := ~phases.isin([*PHASES, SATURATED, ""])).any():
            problem = f'"{words[is_other].iloc[0][:40]}" is neither liquid nor vapour'
            self._note("incomplete-rows", f"Left out, since {problem}: {places(rows[is_other])}.")
        return rows.assign(phase=phases)[~is_other].reset_index(drop=True)

    def _with_boiling_temperatures(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A saturated row that has only its P gets the T of the known vapour pressure."""
        P = np.where(np.isnan(column_of(rows, "P")), column_of(rows, "vapour_pressure"), column_of(rows, "P"))
        lacks_T = _saturated(rows) & np.isnan(column_of(rows, "T")) & np.isfinite(P)
        if not lacks_T.any() or len(self.fluids) != 1:
            return rows
        fluid, T = resolve(self.fluids[0], self.constants), column_of(rows, "T").astype(float)
        T[lacks_T] = boiling_temperature(lambda T: known_vapour_pressure(fluid, T), fluid, P[lacks_T])
        self._note("assumed", f"{places(rows[lacks_T])}: T is not given, and is taken from the known vapour pressure.")
        self.units.setdefault("T", QUANTITIES["T"].unit())
        self.lacks_T = True
        # That P is the state. To compare it with a model at a T that was calculated from it would prove nothing.
        rows = rows.assign(T=T, P=np.where(lacks_T, P, column_of(rows, "P")), by_P=rows["by_P"] | lacks_T)
        self.units.setdefault("P", self.units.get("vapour_pressure", QUANTITIES["P"].unit()))
        return rows.assign(vapour_pressure=rows["vapour_pressure"].mask(lacks_T)) if "vapour_pressure" in rows else rows

    def _with_sides(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A "Sat." row is of the vapour if the other rows of its pressure are hotter, and those are vapour too."""
        phases, T, P = rows["phase"].to_numpy(object, copy=True), column_of(rows, "T"), column_of(rows, "P")
        has_values = rows.reindex(columns=[*PROPERTIES, *AS_DENSITY]).notna().any(axis=1)
        for i in np.flatnonzero((phases == SATURATED) & np.isfinite(T)):
            isobar = (P[i] == P) & ((rows["phase"] == "") & has_values).to_numpy()
            hotter, colder = isobar & (T[i] < T), isobar & (T[i] > T)
            if hotter.any() == colder.any():
                raise InputError(
                    f"{places(rows.iloc[[i]])}: a saturated state, but of which phase? "
                    'Write "Sat. liquid" or "Sat. vapour".'
                )
            phases[hotter], phases[colder] = VAPOUR, LIQUID
            phases[i] = saturated(VAPOUR if hotter.any() else LIQUID)
        return rows.assign(phase=phases)

    def _with_saturated_states(self, rows: pd.DataFrame) -> pd.DataFrame:
        """A saturation table's P is its vapour pressure, which each line gives once."""
        on_line, P = _saturated(rows), column_of(rows, "P")
        if not on_line.any():
            return rows
        is_by_P = on_line & rows["by_P"].to_numpy()
        is_held = "P" in rows and np.ptp(P[on_line]) == 0 and np.ptp(column_of(rows, "T")[on_line]) > 0
        if "P" in rows and on_line.all() and not is_held and "vapour_pressure" not in rows and not self.lacks_T:
            first = ~rows.duplicated(["line", "T", "P"])
            for old, new in (("P", "vapour_pressure"), ("u(P)", "u(vapour_pressure)")):
                rows = rows.assign(**{new: rows[old].where(first)}) if old in rows else rows
            self.units["vapour_pressure"] = self.units["P"]
        elif np.isfinite(P[on_line & ~is_by_P]).any():
            self._note("skipped", f"{self.name}: P is not used for saturated rows, whose state T gives.")
        if "P" not in rows and is_by_P.any() and "T" in rows:
            P = rows.groupby("T")["vapour_pressure"].transform("first").to_numpy()
            self.units["P"] = self.units["vapour_pressure"]
        rows = rows.assign(P=np.where(on_line & (is_held | ~is_by_P), np.nan, P))
        return rows if rows["P"].notna().any() else rows.drop(columns=["P", "u(P)"], errors="ignore")


def _saturated(rows: pd.DataFrame) -> Array:
    return np.array([is_saturated(phase) for phase in rows["phase"]], bool)


def _runs_by_pressure(block: Block) -> bool:
    """Whether P stands before T, or the block has no column of T."""
    P, T = block.position("P", "vapour_pressure"), block.position("T")
    if T is None:
        return P is not None or "P" in block.constants
    return P is not None and P < T


def _on_the_line(rows: pd.DataFrame) -> pd.DataFrame:
    """With no P, a phase is saturated if it stands beside its vapour pressure, or beside the other phase."""
    if "P" in rows or "T" not in rows:
        return rows
    sides = rows["phase"].map(side_of).replace("", np.nan)
    is_beside = (sides.groupby(rows["T"]).transform("nunique") > 1) | np.isfinite(column_of(rows, "vapour_pressure"))
    return rows.assign(phase=rows["phase"].mask(is_beside & sides.notna(), rows["phase"].map(saturated)))


def stated_as(rows: pd.DataFrame, asked: str) -> pd.DataFrame:
    """Rows with no phase get that of `--phase`. If it is a saturated one and no row is yet, so do those of its side."""
    phases = pd.Series(phases_of(rows), rows.index)
    if asked == SATURATED:
        if (phases == "").any():
            cure = 'Give --phase "saturated liquid" or "saturated vapour".'
            raise InputError(f"{places(rows[phases == ''])}: no phase is stated. {cure}")
        return rows.assign(phase=phases.map(saturated))
    if is_saturated(asked) and not (phases == asked).any():
        phases = phases.replace(side_of(asked), asked)
    return rows.assign(phase=phases.replace("", asked))


def selected(rows: pd.DataFrame, asked: str, name: str) -> pd.DataFrame:
    """The rows that `--phase` keeps. A liquid may be a saturated one."""
    is_kept = (rows["phase"] == asked) | (rows["phase"].map(side_of) == asked) | (asked == SATURATED)
    if is_kept.all():
        return rows
    if not is_kept.any():
        stated = " or ".join(f'--phase "{phase}"' for phase in rows["phase"].unique())
        raise InputError(f"{name} has no rows of the {asked}. Give {stated}, or leave it out.")
    of_neither = [one for one in PROPERTIES if not QUANTITIES[one].needs_pressure]
    rows = rows.drop(columns=[key for one in of_neither for key in (one, f"u({one})")], errors="ignore")
    return rows[is_kept].reset_index(drop=True).dropna(axis=1, how="all")


def with_possible_pressures(rows: pd.DataFrame, constants: Sequence[Fluid]) -> pd.DataFrame:
    """Where 1 atm was assumed and the stated phase is not stable there, the known vapour pressure, as in handbooks."""
    P, phases = rows["P"].to_numpy(float, copy=True), phases_of(rows)
    for name, own in rows.groupby("fluid").indices.items():
        with suppress(InputError):
            boiling = known_vapour_pressure(resolve(name, constants), rows["T"].to_numpy()[own])
            is_unstable = np.where(
                phases[own] == LIQUID, boiling > P[own], (phases[own] == VAPOUR) & (boiling < P[own])
            )
            P[own] = np.where(is_unstable, boiling, P[own])
    return rows.assign(P=P)

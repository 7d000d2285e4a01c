"""How well tie lines, and VLE with heats of mixing, are fitted on the measured pairs in WORKBENCH_TRIAL_DATA."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import workbench as wb


def of_tie_lines(path):
    """The mean Δx of both liquids, and whether the model has exactly one gap at the rows."""
    fit = wb.fit(path)
    has_one_gap = not {"no-gap", "further-gap", "unsolved-rows"} & {notice.code for notice in fit.warnings}
    return np.mean([fit.statistics.deviations[name].aad for name in ("x1_alpha", "x1_beta")]), has_one_gap


def of_heats(folder):
    """The mean ΔP in percent, and the mean ΔhE in percent of the mean |hE|."""
    fit = wb.fit([folder / "vle.csv", folder / "excess-enthalpy.csv"], "auto")
    found, heats = fit.statistics.deviations, fit.points.query("role == 'fitted'")["excess_enthalpy"]
    return found["P"].aad_percent, 100 * found["excess_enthalpy"].aad / heats.abs().mean()


if __name__ == "__main__":
    if not (folder := os.environ.get("WORKBENCH_TRIAL_DATA")):
        print("WORKBENCH_TRIAL_DATA is not set, so the measured pairs are skipped.")
        sys.exit()
    with ProcessPoolExecutor() as pool:
        x, has_one = np.array(list(pool.map(of_tie_lines, sorted(Path(folder, "two-liquids").glob("*.csv"))))).T
        print(f"Tie lines: {len(x)} pairs, {has_one.sum():.0f} with one gap, median Δx {np.median(x):.4f}")
        P, hE = np.array(list(pool.map(of_heats, sorted(Path(folder, "systems").iterdir())))).T
        print(f"VLE and heats: {len(P)} pairs, median ΔP {np.median(P):.2f} %, median ΔhE {np.median(hE):.1f} %")

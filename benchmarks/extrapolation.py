"""How well `auto` predicts the warmer isotherms of the sets in WORKBENCH_TRIAL_DATA/bank, when they are withheld."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np

import workbench as wb
from workbench.data.sets import curves_of
from workbench.tasks.fit.pair import extrapolation

FEWEST_FITTED, FEWEST_WITHHELD = 7, 4


def limits_of(data):
    """The temperatures above which the warmest third, and two thirds, of the isotherms lie."""
    isotherms = [curve for curve in curves_of(data.rows) if curve.held == "T"]
    if len(isotherms) < 2 or sum(len(curve.positions) for curve in isotherms) < 0.7 * len(data.rows):
        return []
    limits = {isotherms[max(thirds * len(isotherms) // 3 - 1, 0)].level + 0.6 for thirds in (1, 2)}
    T = data.rows["T"][data.rows["x1"].between(0, 1, inclusive="neither")]
    return [limit for limit in limits if (limit > T).sum() >= FEWEST_FITTED and (limit < T).sum() >= FEWEST_WITHHELD]


def misses(path):
    """For each limit, the mean ΔP of the withheld rows in percent: with the rule, and without it."""
    data, found = wb.load(path), []
    for limit in limits_of(data):
        fit = plain = wb.fit(data, "auto", T_max=limit)
        if any(candidate.remark == extrapolation.SAFER for candidate in fit.ranking):
            with mock.patch.object(extrapolation, "safest", lambda ranking, _, best: (ranking, best)):
                plain = wb.fit(data, "auto", T_max=limit)
        found.append([one.statistics.left_out["P"].aad_percent for one in (fit, plain)])
    return found


if __name__ == "__main__":
    if not (folder := os.environ.get("WORKBENCH_TRIAL_DATA")):
        print("WORKBENCH_TRIAL_DATA is not set, so the measured sets are skipped.")
        sys.exit()
    with ProcessPoolExecutor() as pool:
        cases = [case for own in pool.map(misses, sorted(Path(folder, "bank").glob("*.csv"))) for case in own]
    with_rule, without = np.array(cases).T
    changed = with_rule != without
    print("| Cases | With another choice | Their mean ΔP without the rule | With it | Better |\n|---|---|---|---|---|")
    means = f"{np.nanmean(without[changed]):.2f} % | {np.nanmean(with_rule[changed]):.2f} %"
    print(f"| {len(cases)} | {changed.sum()} | {means} | {(with_rule < without).sum()} |")

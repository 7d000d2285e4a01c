"""How well the default model and `auto` fit the measured sets in WORKBENCH_TRIAL_DATA/bank."""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import workbench as wb


def deviations(path, model):
    """The mean ΔP in percent, and the mean Δy or NaN."""
    found = wb.fit(path, model).statistics.deviations
    return found["P"].aad_percent, found["y1"].aad if "y1" in found else np.nan


if __name__ == "__main__":
    if not (folder := os.environ.get("WORKBENCH_TRIAL_DATA")):
        print("WORKBENCH_TRIAL_DATA is not set, so the measured sets are skipped.")
        sys.exit()
    paths = sorted(Path(folder, "bank").glob("*.csv"))
    print("| Model | Sets | Median ΔP | Median Δy | Sets within 1 % in P |\n|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for model in ("srk", "auto"):
            P, y = np.array(list(pool.map(deviations, paths, [model] * len(paths)))).T
            within = 100 * np.mean(P < 1)
            print(f"| `{model}` | {len(P)} | {np.median(P):.2f} % | {np.nanmedian(y):.4f} | {within:.0f} % |")

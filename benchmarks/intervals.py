"""How often each method's 95 % interval holds the true k12, over 200 generated datasets of 17 rows."""

from generated import K12, noisy_rows, seventeen_states

import workbench as wb

DATASETS = 200
NOISE = {
    "pressure": {"u_P": 0.005},
    "x": {"u_P": 0.0, "u_x": 0.003},
    "likelihood": {"u_P": 0.002, "u_T": 0.05, "u_x": 0.002, "u_y": 0.002},
}
STATED = {"P": "0.2%", "T": 0.05, "x1": 0.002, "y1": 0.002}
METHODS = ("covariance", "profile", "bootstrap")


def coverage(objective, method):
    held = 0
    for seed in range(DATASETS):
        rows = noisy_rows(*seventeen_states(), seed, **NOISE[objective])
        stated = STATED if objective == "likelihood" else None
        low, high = wb.fit(rows, objective=objective, uncertainty=method, u=stated).parameters["k12"].interval
        held += low <= K12 <= high
    return 100 * held / DATASETS


if __name__ == "__main__":
    print(f"| Objective | {' | '.join(METHODS)} |\n|---|---|---|---|")
    for objective in NOISE:
        shares = " | ".join(f"{coverage(objective, method):.1f} %" for method in METHODS)
        print(f"| `{objective}` | {shares} |", flush=True)

"""How often each method's 95 % interval holds the true parameters, over 200 generated datasets of 17 rows."""

import numpy as np
from generated import K12, noisy_heats, noisy_rows, seventeen_states

import workbench as wb

DATASETS = 200
NOISE = {
    "pressure": {"u_P": 0.005},
    "x": {"u_P": 0.0, "u_x": 0.003},
    "likelihood": {"u_P": 0.002, "u_T": 0.05, "u_x": 0.002, "u_y": 0.002},
}
STATED = {"P": "0.2%", "T": 0.05, "x1": 0.002, "y1": 0.002}
THREE = "pr+twu+wong-sandler"
METHODS = ("covariance", "profile", "bootstrap")


def coverage(objective, method):
    held = 0
    for seed in range(DATASETS):
        rows = noisy_rows(*seventeen_states(), seed, **NOISE[objective])
        stated = STATED if objective == "likelihood" else None
        low, high = wb.fit(rows, objective=objective, uncertainty=method, u=stated).parameters["k12"].interval
        held += low <= K12 <= high
    return 100 * held / DATASETS


def coverage_of_three(method):
    """The share for each parameter of the Wong-Sandler rule, with equal noise in ln P and y."""
    truth = {"k12": 0.22, "b12": 420.0, "b21": 260.0}
    mixture, held = wb.Mixture(["R32", "propane"], THREE, **truth), dict.fromkeys(truth, 0)
    for seed in range(DATASETS):
        rows = noisy_rows(*seventeen_states(), seed, u_P=0.002, u_y=0.002, mixture=mixture)
        fit = wb.fit(rows, THREE, fluids=mixture.fluids, uncertainty=method, samples=200)
        for name, value in truth.items():
            held[name] += holds(fit.parameters[name], value)
    return ", ".join(f"{100 * count / DATASETS:.1f}" for count in held.values())


def coverage_of_a_joint_fit(method):
    """The share for each parameter of NRTL, from 17 bubble points and 8 heats, with no stated uncertainties."""
    truth = {"b12": -150.0, "b21": 450.0, "a12": 0.5, "a21": 0.3}
    mixture, held = wb.Mixture(["R13", "R12"], "nrtl", **truth), dict.fromkeys(truth, 0)
    for seed in range(DATASETS):
        tables = [noisy_rows(*seventeen_states(), seed, 0.002, u_y=0.002, mixture=mixture), noisy_heats(mixture, seed)]
        fit = wb.fit(tables, "nrtl", temperature_dependent=True, uncertainty=method, samples=200)
        for name, value in truth.items():
            held[name] += holds(fit.parameters[name], value)
    return ", ".join(f"{100 * count / DATASETS:.1f}" for count in held.values())


def coverage_with_biased_sources(method, bias):
    """For k12, from six sources on an isotherm each. A source's pressures share one relative error, of size `bias`."""
    held = warned = 0
    for seed in range(DATASETS):
        T, x = np.repeat(np.linspace(255, 290, 6), 9), np.tile(np.linspace(0.1, 0.9, 9), 6)
        rows = noisy_rows(T, x, seed, u_P=0.002)
        rows["P [Pa]"] *= 1 + bias * np.repeat(np.random.default_rng([seed, 2]).normal(size=6), 9)
        rows["source"] = np.repeat(list("ABCDEF"), 9)
        fit = wb.fit(rows, objective="pressure", uncertainty=method)
        held += holds(fit.parameters["k12"], K12)
        warned += any(notice.code == "errors-too-small" for notice in fit.warnings)
    return 100 * held / DATASETS, 100 * warned / DATASETS


def print_biased_sources():
    print("\n| Bias of a source | covariance | sources | Warned of covariance |\n|---|---|---|---|")
    for bias in (0.005, 0.0):
        (default, warned), (by_sources, _) = (
            coverage_with_biased_sources(one, bias) for one in ("covariance", "sources")
        )
        print(f"| {100 * bias:g} % | {default:.1f} % | {by_sources:.1f} % | {warned:.1f} % |")


def holds(parameter, value):
    low, high = parameter.interval
    return (low is None or low <= value) and (high is None or value <= high)


if __name__ == "__main__":
    print(f"| Objective | {' | '.join(METHODS)} |\n|---|---|---|---|")
    for objective in NOISE:
        shares = " | ".join(f"{coverage(objective, method):.1f} %" for method in METHODS)
        print(f"| `{objective}` | {shares} |", flush=True)
    shares = " | ".join(f"{coverage_of_three(method)} %" for method in METHODS)
    print(f"| `pressure-vapour`, `{THREE}`: k12, b12, b21 | {shares} |")
    shares = " | ".join(f"{coverage_of_a_joint_fit(method)} %" for method in METHODS)
    print(f"| VLE and hE, `nrtl`: b12, b21, a12, a21 | {shares} |")
    print_biased_sources()

"""Speed beside other programs, as ratios in one run. Needs the extra `peers`."""

import compileall
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import feos
import lmfit
import numpy as np
import pandas as pd
import phasepy
import si_units as si
import yaeos
from generated import K12, MIXTURE, noisy_rows, seventeen_states
from phasepy.equilibrium import bubblePy
from scipy.optimize import least_squares
from thermopack.cubic import cubic

import workbench as wb

COMMAND = str(Path(sys.executable).with_name("workbench"))
WONG_SANDLER = wb.Mixture(["R13", "R12"], "pr+twu+wong-sandler", k12=0.15, b12=60, b21=40)
THIRTY_STATES = np.repeat([240.0, 260.0, 280.0], 10), np.tile(np.linspace(0.05, 0.95, 10), 3)


def median_times(*jobs, repeats):
    """The median time of each job. They take turns, so that a slow spell of the machine hits them all."""
    times = np.zeros((repeats, len(jobs)))
    for row in times:
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            row[i] = time.perf_counter() - start
    return np.median(times, axis=0)


def peer():
    eos = cubic("R13,R12", "SRK")
    eos.set_kij(1, 2, K12)
    return eos


def bubble_points():
    rng, eos = np.random.default_rng(0), peer()
    T, x = rng.uniform(230, 290, 10_000), rng.uniform(0.01, 0.99, 10_000)
    assert MIXTURE.bubble_pressure(T, x).ok.all()
    assert WONG_SANDLER.bubble_pressure(T, x).ok.all()
    return median_times(
        lambda: MIXTURE.bubble_pressure(T, x),
        lambda: [eos.bubble_pressure(t, [x1, 1 - x1]) for t, x1 in zip(T, x, strict=True)],
        lambda: WONG_SANDLER.bubble_pressure(T, x),
        repeats=11,
    )


def small_fit():
    rows, eos = noisy_rows(*seventeen_states(), seed=0), peer()
    data, (T, P, x, _) = wb.load(rows), rows.to_numpy().T

    def residuals(parameters):
        eos.set_kij(1, 2, parameters["k12"].value)
        return np.array([eos.bubble_pressure(t, [x1, 1 - x1])[0] for t, x1 in zip(T, x, strict=True)]) / P - 1

    return median_times(
        lambda: wb.fit(data, objective="pressure"),
        lambda: lmfit.minimize(residuals, lmfit.create_params(k12=0.0)),
        lambda: wb.fit(data, objective="pressure", uncertainty="bootstrap"),
        repeats=100,
    )


def phasepy_fit(rows, fluids):
    """The same model, with our fluids' α. Each row starts from its own P and y, as phasepy needs a guess."""
    pair = phasepy.mixture(*(phasepy.component(Tc=one.Tc, Pc=one.Pc / 1e5, w=one.omega) for one in fluids))
    L, M, N = np.array([one.twu for one in fluids]).T
    unlike = 1 - np.eye(2)

    def twu(T, _, Tc):
        return (T / Tc) ** (N * (M - 1)) * np.exp(L * (1 - (T / Tc) ** (N * M)))

    def miss(eos, T, P, x1, y1):
        return bubblePy(np.array([y1, 1 - y1]), P / 1e5, np.array([x1, 1 - x1]), T, eos)[1] * 1e5 / P - 1

    def residuals(parameters):
        k12, b12, b21 = parameters.valuesdict().values()
        pair.NRTL(0.3 * unlike, np.array([[0, b12], [b21, 0]]))
        pair.kij_ws(k12 * unlike)
        eos = phasepy.preos(pair, "ws_nrtl")
        eos.alpha_eos = twu
        return np.array([miss(eos, *row) for row in rows.to_numpy()])

    return lmfit.minimize(residuals, lmfit.create_params(k12=0.1, b12=50, b21=50))


def yaeos_fit(rows, fluids):
    """yaeos has no Wong-Sandler rule. Its nearest is Huron and Vidal's with NRTL, whose α is then the third parameter.

    Each row starts from its own P and y, since yaeos misses some without a guess.
    """
    Tc, Pc, omega = np.array([(one.Tc, one.Pc / 1e5, one.omega) for one in fluids]).T

    def miss(eos, T, P, x1, y1):
        return eos.saturation_pressure([x1, 1 - x1], T, p0=P / 1e5, y0=[y1, 1 - y1])["P"] * 1e5 / P - 1

    def residuals(parameters):
        b12, b21, alpha = parameters.valuesdict().values()
        excess = yaeos.NRTL(np.zeros((2, 2)), np.array([[0, b12], [b21, 0]]), alpha * (1 - np.eye(2)))
        eos = yaeos.PengRobinson76(Tc, Pc, omega, yaeos.HV(excess))
        return np.array([miss(eos, *row) for row in rows.to_numpy()])

    return lmfit.minimize(residuals, lmfit.create_params(b12=50, b21=50, alpha={"value": 0.3, "min": 0, "max": 1}))


def three_parameters():
    rows = noisy_rows(*THIRTY_STATES, seed=0, mixture=WONG_SANDLER)
    ours = partial(wb.fit, wb.load(rows), "pr+twu+wong-sandler", objective="pressure")
    result = ours()
    in_phasepy, in_yaeos = partial(phasepy_fit, rows, result.fluids), partial(yaeos_fit, rows, result.fluids)
    assert abs(in_phasepy().chisqr / result.statistics.sum_of_squares - 1) < 1e-6  # it is the same minimum
    assert abs(in_yaeos().residual).mean() < 0.02
    return median_times(ours, in_phasepy, in_yaeos, repeats=7)


def pc_saft_fit():
    """40 vapour pressures and 40 liquid densities. SciPy starts within 5 % of the answer."""
    known, rng = np.array([2.002, 3.6184, 208.11]), np.random.default_rng(0)
    T, P = np.linspace(200, 340, 40), rng.uniform(5e6, 2e7, 40)

    def calculated(m, sigma, epsilon_k):
        record = feos.PureRecord(feos.Identifier(name="propane"), 44.096, m=m, sigma=sigma, epsilon_k=epsilon_k)
        equation = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(record))
        boiling = [feos.PhaseEquilibrium.pure(equation, t * si.KELVIN).vapor.pressure() / si.PASCAL for t in T.tolist()]
        liquids = [
            feos.State(equation, t * si.KELVIN, pressure=p * si.PASCAL, density_initialization="liquid")
            for t, p in zip(T.tolist(), P.tolist(), strict=True)
        ]
        return np.array([boiling, [liquid.density * si.METER**3 / si.MOL for liquid in liquids]])

    measured = calculated(*known) * (1 + 0.002 * rng.normal(size=(2, 40)))
    tables = [{"vapour_pressure [Pa]": measured[0]}, {"P [Pa]": P, "density [mol/m3]": measured[1]}]
    data = wb.load([pd.DataFrame({"T [K]": T, **columns}) for columns in tables], "propane")
    return median_times(
        lambda: wb.fit(data, "pc-saft"),
        lambda: least_squares(lambda x: np.log(calculated(*x) / measured).ravel(), known * [1.05, 0.97, 1.03]),
        repeats=30,
    )


def large_fit(n, model):
    """Seconds and peak megabytes, in a process of its own."""
    script = f"""
import resource, sys, time, numpy as np, workbench as wb
from generated import noisy_rows
rng = np.random.default_rng(0)
rows = noisy_rows(rng.uniform(230, 290, {n}), rng.uniform(0.05, 0.95, {n}), seed=0)
wb.fit(rows[:100], {model!r}, objective="pressure")
times = []
for _ in range(3):
    start = time.perf_counter()
    wb.fit(rows, {model!r}, objective="pressure")
    times.append(time.perf_counter() - start)
print(np.median(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""
    return map(float, subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parent).split())


def commands():
    compileall.compile_dir(Path(wb.__file__).parent, quiet=1)  # as an installed package is
    with tempfile.TemporaryDirectory() as folder:

        def run(*arguments):
            return lambda: subprocess.run(arguments, cwd=folder, check=True, capture_output=True)

        return median_times(
            run(sys.executable, "-c", "import pandas, lmfit"),
            run(COMMAND, "--help"),
            run(COMMAND, "fit", "proust-1979"),
            run(COMMAND, "reproduce"),
            repeats=5,
        )


def click():
    """From the request that a click on a marker sends to the page's server, to the new numbers and the first figure."""
    rows = noisy_rows(*THIRTY_STATES, seed=0)
    with tempfile.TemporaryDirectory() as folder:
        rows.to_csv(Path(folder, "rows.csv"), index=False)
        with subprocess.Popen(
            [COMMAND, "serve", "--no-browser"], cwd=folder, stdout=subprocess.PIPE, text=True
        ) as page:
            (origin, _, token), lines = page.stdout.readline().strip().partition("/?token="), iter(range(2, 32))
            step = {"at": ""}

            def ask(action, **body):
                headers = {"Content-Type": "application/json", "X-Token": token}
                request = Request(f"{origin}/{action}", json.dumps(step | body).encode(), headers)
                return json.load(build_opener(ProxyHandler({})).open(request))

            def change(name, arguments):
                step["at"] = ask("change", change=name, arguments=arguments)["at"]

            def refit():
                change("toggle_row", {"name": f"rows.csv:{next(lines)}"})
                assert not ask("run")["fault"]
                ask("view")
                ask("figure", number=0)

            try:
                change("choose_file", {"name": "rows.csv"})
                change("set_field", {"name": "fluids", "value": "R13,R12"})
                refit()  # the first fit, which shows the markers
                imports = partial(subprocess.run, [sys.executable, "-c", "import pandas, lmfit"], check=True)
                return median_times(refit, imports, repeats=7)
            finally:
                page.terminate()


def automatic(paths):
    """The median time of `auto`, in a process that has its libraries loaded but has not yet seen these fluids."""
    wb.fit("proust-1979", "auto")
    return np.median([median_times(partial(wb.fit, path, "auto"), repeats=1)[0] for path in paths])


def measured_sets(*parts):
    folder = os.environ.get("WORKBENCH_TRIAL_DATA")
    return [path for part in parts for path in sorted(Path(folder, part).glob("*.csv"))] if folder else []


def slowest_default_fit(paths):
    """Its name and time."""

    def fit(path):
        with contextlib.suppress(wb.InputError):  # a refusal is an answer too
            wb.fit(path)

    first = {path: median_times(partial(fit, path), repeats=1)[0] for path in paths}
    # A first run may include a library's start, so the slowest few are timed again.
    again = {path.stem: median_times(partial(fit, path), repeats=3)[0] for path in sorted(first, key=first.get)[-8:]}
    return max(again.items(), key=lambda item: item[1])


def row(work, beside, ours, theirs, limit, faster=False, note=""):
    ratio = theirs / ours if faster else ours / theirs
    target = f"{limit:g} times faster" if faster else f"at most {limit:g}"
    met = "yes" if (ratio >= limit if faster else ratio <= limit) else "NO"
    print(f"| {work} | {beside} | {ours:.3g} s | {theirs:.3g} s | {ratio:.3g}{note} | {target} | {met} |", flush=True)


if __name__ == "__main__":
    print("| Work | Beside | Ours | Theirs | Ratio | Target | Met |\n|---|---|---|---|---|---|---|")
    quadratic, looped, wong_sandler = bubble_points()
    row("10,000 bubble points", "thermopack in a loop", quadratic, looped, 50, faster=True)
    row("The same with `pr+twu+wong-sandler`", "the quadratic rule", wong_sandler, quadratic, 3)
    single, glued, bootstrap = small_fit()
    row("`wb.fit`, 17 rows", "lmfit over thermopack", single, glued, 2, faster=True)
    ours, in_phasepy, in_yaeos = three_parameters()
    row("`wb.fit`, Wong-Sandler, 30 rows", "lmfit over phasepy, same model", ours, in_phasepy, 10, faster=True)
    row("The same", "lmfit over yaeos, Huron-Vidal", ours, in_yaeos, 10, faster=True)
    row("1,000 bootstrap refits, 17 rows", "one fit", bootstrap, single, 150)
    row("`wb.fit`, `pc-saft`, 80 rows of a pure fluid", "SciPy over FeOs", *pc_saft_fit(), 3)
    for model in ("srk", "nrtl"):
        (large, memory), (small, _) = large_fit(100_000, model), large_fit(10_000, model)
        row(f"`wb.fit`, `{model}`, 100,000 rows", "10,000 rows", large, small, 12, note=f", in {memory:.0f} MB")
    imports, usage, fit, studies = commands()
    row("`workbench --help`", "`import pandas, lmfit`", usage, imports, 0.2)
    row("`workbench fit proust-1979`", "the same", fit, imports, 2)
    row("`workbench reproduce`", "the same", studies, imports, 15)
    row("A refit of 30 rows on the page, after a click", "the same", *click(), 0.5)
    row("`auto` on `kleiber-1994`", "the same", automatic(["kleiber-1994"]), imports, 1)
    if bank := measured_sets("bank"):
        row("`auto`, the median of every third measured set", "the same", automatic(bank[::3]), imports, 1)
        name, slowest = slowest_default_fit(measured_sets("bank", "hard"))
        row(f"`wb.fit`, the slowest measured set ({name})", "the same", slowest, imports, 2)

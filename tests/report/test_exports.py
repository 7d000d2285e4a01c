import contextlib
import io
import json
import subprocess
import sys
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
import teqp
from support import generated, refused
from thermo import NRTL_gammas, UNIQUAC_gammas, Wilson_gammas

import workbench as wb
from workbench import models
from workbench.fluids.equations import VapourPressure
from workbench.models.interactions import Interaction, double_sum, single_sum
from workbench.models.mixing import MixingRule, quadratic

HEAVY = wb.Fluid('it"s\n{heavy}', Tc=420.0, Pc=3.5e6, omega=0.55)  # past the ω at which teqp changes its Peng-Robinson


def executed(code):
    namespace = {}
    exec(code, namespace)
    return namespace


def bubble_pressure_in(tool, text, T, x1):
    if tool != "teqp":
        return executed(text)["bubble_pressure"](T, x1)
    model, x = teqp.make_model(json.loads(text)), np.array([x1, 1 - x1])
    b = model.get_b(T, x)
    liquid, vapour = (0.75 / b * x, np.array([200.0, 10.0])) if T < 300 else (0.65 / b * x, np.array([400.0, 400.0]))
    code, liquid, vapour = model.mix_VLE_Tx(T, liquid, vapour, x, 1e-13, 1e-13, 1e-13, 1e-13, 100)
    assert liquid.sum() > 5 * vapour.sum(), code
    return vapour.sum() * model.get_R(x) * T + model.get_pr(T, vapour)


@pytest.mark.parametrize("tool", ["teqp", "coolprop", "thermo", "python"])
@pytest.mark.parametrize(("model", "other", "slope"), [("srk", "R12", 0.0), ("pr", "R12", 2e-4), ("pr", HEAVY, 0.0)])
def test_the_real_program_gives_our_bubble_pressure(tool, model, other, slope):
    rows = generated(fluids=("R13", other), model=model, dk12_dT=slope, T_ref=270, noise=0.002)
    fit = wb.fit(rows, model, fluids=["R13", other], objective="pressure", temperature_dependent=bool(slope))
    ours = wb.table(fit, T=260, x1=0.3)["P [MPa]"][0] * 1e6
    assert bubble_pressure_in(tool, wb.export(fit, tool, T=260), 260.0, 0.3) == pytest.approx(ours, rel=1e-6)


def test_where_coolprops_solver_fails_its_snippet_gives_an_error_and_no_wrong_pressure():
    rows = generated([400], fluids=("methane", "decane"), model="pr", k12=0.04, n=17).dropna()
    function, right = executed(wb.export(wb.fit(rows, "pr", objective="pressure"), "coolprop"))["bubble_pressure"], 0
    for T, P, x1, _ in rows.to_numpy():
        with contextlib.suppress(ValueError):
            assert function(T, x1) == pytest.approx(P, rel=1e-6)
            right += 1
    assert right >= 5


def test_a_k12_that_depends_on_temperature_needs_one():
    with refused("Give --T"):
        wb.export(wb.fit(generated(), temperature_dependent=True), "teqp")


@pytest.mark.parametrize(
    ("data", "options", "scale"),
    [
        ("methane-virial", {"boyle": 509}, 1e-6),
        ("janaf-heat-capacity", {"fluids": "CO2", "model": "dippr107"}, 1),
        ("crc-viscosity", {"fluids": "CO", "model": "chapman-enskog"}, 1),
        ("crc-viscosity", {"fluids": "CO", "formula": "a*ln(T)^b + pi"}, 1e-6),
    ],
)
def test_the_python_export_gives_the_fitted_values(data, options, scale):
    fit = wb.fit(data, **options)
    function = executed(wb.export(fit, "python"))[fit.property]
    np.testing.assert_allclose(scale * function(fit.points["T"]), fit.points[f"{fit.property}_calculated"], rtol=1e-12)


def test_latex_and_csv_carry_the_parameters_and_keep_text_as_text():
    rows = generated(noise=0.002)
    rows.attrs["title"] = r"50% \input{x} & more"
    fit = wb.fit(rows)
    assert r"50\% \textbackslash{}input\{x\} \& more" in wb.export(fit, "latex")
    table = pd.read_csv(io.StringIO(wb.export(fit, "csv")), index_col=0)
    assert table.loc[["k12", "Tc(R12)"], "value"].tolist() == pytest.approx([fit.parameters["k12"].value, 385.12])


PROGRAMS = ["coolprop", "teqp", "thermo"]
#: A model, whether it follows T, and the other programs that have it.
MIXTURE_MODELS = [
    ("pr+twu", False, PROGRAMS),
    ("srk+twu", True, PROGRAMS),
    ("pr+mathias-copeman", True, PROGRAMS),
    ("srk+mathias-copeman", False, PROGRAMS),
    ("rk", False, []),
    ("vdw+l12", False, []),
    ("pr+twu+l12", True, []),
    ("srk+huron-vidal", True, []),
    ("pr+twu+wong-sandler", False, []),
    ("srk+mathias-copeman+wong-sandler", True, []),
    ("nrtl", True, ["thermo"]),
    ("wilson", True, ["thermo"]),
    ("uniquac", True, ["thermo"]),
    ("nrtl", False, ["thermo"]),
    ("nrtl+tsonopoulos", False, []),
    ("wilson+tsonopoulos", False, []),
    ("uniquac+tsonopoulos", True, []),
]


@cache
def fitted(model, follows_T=False):
    return wb.fit(generated(n=5, noise=0.002), model, temperature_dependent=follows_T)


def our_bubble_pressure(fit, T, x1):
    values = {name: parameter.value for name, parameter in fit.parameters.items()}
    return wb.Mixture(fit.fluids, fit.model, T_ref=fit.options.T_ref, **values).bubble_pressure(T, x1).P


def csv_of(fit):
    return pd.read_csv(io.StringIO(wb.export(fit, "csv")), index_col=0)


@pytest.mark.parametrize(("model", "follows_T", "programs"), MIXTURE_MODELS)
def test_each_export_gives_our_bubble_pressure_or_names_those_that_do(model, follows_T, programs):
    fit = fitted(model, follows_T)
    working = [*programs, "python"]
    for tool in working:
        theirs = bubble_pressure_in(tool, wb.export(fit, tool, T=260), 260.0, 0.3)
        assert theirs == pytest.approx(our_bubble_pressure(fit, 260, 0.3), rel=1e-6)
    for tool in set(PROGRAMS) - set(programs):
        with refused(f"Give --to {', '.join(working)}, latex(,| or) csv"):
            wb.export(fit, tool, T=260)

    T, x1 = np.meshgrid([240.0, 285.0], [0, 0.05, 0.7, 1])
    function = executed(wb.export(fit, "python"))["bubble_pressure"]
    np.testing.assert_allclose(function(T, x1), our_bubble_pressure(fit, T, x1), rtol=1e-6, equal_nan=False)
    assert wb.export(fit, "latex").isascii()
    assert set(fit.parameters) < set(csv_of(fit).index)


@pytest.mark.parametrize("tool", [*PROGRAMS, "python"])
def test_mathias_and_copemans_alpha_loses_two_terms_above_a_critical_temperature(tool):
    fit = fitted("pr+mathias-copeman")
    theirs = bubble_pressure_in(tool, wb.export(fit, tool, T=320), 320.0, 0.2)
    assert theirs == pytest.approx(our_bubble_pressure(fit, 320, 0.2), rel=1e-6)


def test_an_alpha_that_holds_on_one_side_of_a_critical_temperature_says_so():
    fit = fitted("pr+mathias-copeman")
    assert f"0 to {fit.fluids[0].Tc:g} K" in json.loads(wb.export(fit, "teqp"))["note"]
    with pytest.raises(ValueError, match="do not hold"):
        bubble_pressure_in("coolprop", wb.export(fit, "coolprop"), 320.0, 0.2)
    across = wb.fit(generated((280, 310), n=5).dropna(), "pr+mathias-copeman")
    with refused(r"both sides .* R13.* Give --T"):
        wb.export(across, "teqp")


@pytest.mark.parametrize("tool", ["python", "thermo"])
def test_an_isotherms_own_vapour_pressures_go_with_the_export(tool):
    rows = generated(n=5)
    ends = wb.Mixture(["R13", "R12"], k12=0.03).saturation_pressure(255.0)
    rows.loc[len(rows)], rows.loc[len(rows) + 1] = [255, 1.01 * ends[0], 1, 1], [255, 0.98 * ends[1], 0, 0]
    fit = wb.fit(rows, "uniquac")
    text = wb.export(fit, tool)
    assert bubble_pressure_in(tool, text, 255.0, 1.0) == pytest.approx(1.01 * ends[0], rel=1e-6)
    assert bubble_pressure_in(tool, text, 270.0, 0.4) == pytest.approx(our_bubble_pressure(fit, 270, 0.4), rel=1e-6)
    assert "psat_factor(R12, 255 K)" in csv_of(fit).index


def test_the_python_export_needs_only_numpy_and_has_no_pressure_above_a_critical_temperature():
    code = wb.export(fitted("uniquac+tsonopoulos", True), "python")
    check = "import sys; print(bubble_pressure(310, 0.2), {'workbench', 'scipy', 'thermo'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code + check], capture_output=True, text=True, check=True)
    assert done.stdout == "nan set()\n"


def test_the_tables_hold_what_the_model_takes_from_its_fluids():
    fit = fitted("pr+twu+wong-sandler")
    table = csv_of(fit)
    assert table.loc[[f"twu_{name}(R12)" for name in "LMN"], "value"].tolist() == pytest.approx(fit.fluids[1].twu)
    assert "aij" not in table.index
    assert f"$N$ & {fit.fluids[1].twu[2]:.10g}" in wb.export(fit, "latex")


@pytest.mark.parametrize(("model", "cij"), [("nrtl", 0.3), ("wilson", 0), ("uniquac", 0)])
def test_the_csv_alone_gives_our_bubble_pressure_by_aspens_equations(model, cij):
    curves = [
        VapourPressure("antoine", (9.2, 760.0, -12.0), 200, 300, "mine"),
        VapourPressure("dippr101", (74.4, -3850.0, -8.7, 1e-5, 2.0), 200, 380, "mine"),
    ]
    fluids = [
        replace(wb.Fluid.named(name), vapour_pressure=one) for name, one in zip(["R13", "R12"], curves, strict=True)
    ]
    rows = generated(n=5, fluids=fluids, model="nrtl", k12=None, b12=150, b21=-40, a12=0.1)
    fit = wb.fit(rows, model, fluids=fluids, temperature_dependent=True)
    value, T, x = csv_of(fit)["value"], 260.0, np.array([0.3, 0.7])
    A, B, C = (value[f"psat_{name}(R13)"] for name in "ABC")
    first = 10 ** (A - B / (T + C))
    A, B, C, D, E = (value[f"psat_{name}(R12)"] for name in "ABCDE")
    boiling = np.array([first, np.exp(A + B / T + C * np.log(T) + D * T**E)])

    energy = np.array([[0, value["aij"] + value["bij"] / T], [value["aji"] + value["bji"] / T, 0]])
    if model == "nrtl":
        gammas = NRTL_gammas(x, energy, np.full((2, 2), value["cij"]))
    elif model == "wilson":
        gammas = Wilson_gammas(x, np.exp(energy))
    else:
        r, q = ([value[f"uniquac_{size}({name})"] for name in ("R13", "R12")] for size in "rq")
        gammas = UNIQUAC_gammas(x, r, q, np.exp(energy))
    assert value["cij"] == cij
    assert x * gammas @ boiling == pytest.approx(our_bubble_pressure(fit, T, x[0]), rel=1e-6)


@pytest.mark.parametrize(("model", "tools"), [("pr+twu", [*PROGRAMS, "python"]), ("nrtl", ["thermo", "python"])])
def test_names_and_sources_stay_text_in_exported_code(model, tools):
    text = 'it"s\n{{ é }} \\'
    odd = replace(wb.Fluid.named("R12"), name=text, source=text, notes=(text,))
    fit = wb.fit(generated(n=5, fluids=("R13", odd)), model, fluids=["R13", odd])
    for tool in tools:
        theirs = bubble_pressure_in(tool, wb.export(fit, tool), 260.0, 0.3)
        assert theirs == pytest.approx(our_bubble_pressure(fit, 260, 0.3), rel=1e-6)
    assert executed(wb.export(fit, "python"))["FLUIDS"][1].name == text


def fit_with_rule(monkeypatch, function):
    part = MixingRule("own", "a rule", "a test", function, [Interaction("k", is_symmetric=False)])
    monkeypatch.setattr(models, "PARTS", [*models.PARTS, part])
    return wb.fit(generated(n=5, noise=0.002), "pr+own")


def test_a_new_rule_needs_no_export_code(monkeypatch):
    share = 0.9

    def lopsided(x, pure, k):
        a = double_sum(x, lambda i, j: (1 - share * k[i][j] * x[j] - k[j][i] * x[i]) * np.sqrt(pure.a[i] * pure.a[j]))
        return a, single_sum(x, pure.b)

    fit = fit_with_rule(monkeypatch, lopsided)
    theirs = bubble_pressure_in("python", wb.export(fit, "python"), 260.0, 0.3)
    assert theirs == pytest.approx(our_bubble_pressure(fit, 260, 0.3), rel=1e-6)


def _mixed(x, pure, k):
    """Named as a function of the export is."""
    return quadratic(x, pure, k)


@pytest.mark.parametrize("function", [_mixed, lambda x, pure, k: _mixed(x, pure, k)])
def test_a_rule_that_cannot_be_copied_is_refused(monkeypatch, function):
    with refused("Give --to latex or csv"):
        wb.export(fit_with_rule(monkeypatch, function), "python")


def test_the_python_export_follows_an_isotherm_towards_its_critical_point_and_not_beyond():
    fit = fitted("pr+twu+wong-sandler")
    x1 = np.array([0.1, 0.4, 0.5, 0.9])
    ours = our_bubble_pressure(fit, 340, x1)
    assert np.isnan(ours).tolist() == [False, False, False, True]
    np.testing.assert_allclose(executed(wb.export(fit, "python"))["bubble_pressure"](340, x1), ours, rtol=1e-6)


def test_thermos_own_flash_works_on_an_exported_activity_model():
    fit = fitted("uniquac", True)
    state = executed(wb.export(fit, "thermo"))["flasher"].flash(T=260, VF=0, zs=[0.3, 0.7])
    assert our_bubble_pressure(fit, 260, 0.3) == pytest.approx(state.P, rel=1e-6)


def test_the_python_export_does_not_leap_to_two_dense_phases_where_the_pressure_rises_steeply():
    fluids = ["hydrogen sulfide", "propylbenzene"]
    fit = wb.fit(generated([313.2], fluids=fluids, model="pr+twu+l12", k12=-0.0265, l12=-0.0556), "pr+twu+l12")
    x1 = np.array([0.11, 0.245, 0.362])
    function = executed(wb.export(fit, "python"))["bubble_pressure"]
    np.testing.assert_allclose(function(313.2, x1), our_bubble_pressure(fit, 313.2, x1), rtol=1e-6, equal_nan=False)

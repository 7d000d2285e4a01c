import contextlib
import io
import json

import numpy as np
import pandas as pd
import pytest
import teqp
from support import generated

import workbench as wb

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
    code, liquid, vapour = model.mix_VLE_Tx(
        T, 0.75 / b * x, np.array([200.0, 10.0]), x, 1e-13, 1e-13, 1e-13, 1e-13, 100
    )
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
    with pytest.raises(wb.InputError, match="Give --T"):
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

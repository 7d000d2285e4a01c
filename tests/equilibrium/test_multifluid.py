"""The multi-fluid model, against teqp and CoolProp themselves."""

import json

import numpy as np
import pandas as pd
import pytest
import teqp
from CoolProp import CoolProp
from support import REFERENCE, codes, generated

import workbench as wb

FITS = pd.read_csv(REFERENCE / "multifluid-fits.csv")


def values(fit):
    return fit.parameters["betaT"].value, fit.parameters["gammaT"].value


def rows_of(fluids, temperatures, noise=0.001):
    T, x = np.repeat(temperatures, 7).astype(float), np.tile(np.linspace(0.1, 0.9, 7), len(temperatures))
    state = wb.Mixture(fluids, "multifluid", betaT=1.02, gammaT=0.93).bubble_pressure(T, x)
    P = state.P * (1 + noise * np.random.default_rng(0).normal(size=len(T)))
    return pd.DataFrame({"T [K]": T, "P [Pa]": P, "x1": x})


def exact(fluids, **parameters):
    """teqp's model with these parameters, by way of the export."""
    fit = wb.fit(generated(fluids=fluids, temperatures=[230]), "multifluid", fix=parameters, force=True)
    return teqp.make_model(json.loads(wb.export(fit, "teqp")))


def pressure_in(model, T, densities):
    return densities.sum() * model.get_R(densities / densities.sum()) * T + model.get_pr(T, densities)


@pytest.mark.parametrize("row", list(FITS.itertuples()), ids=list(FITS["file"]))
def test_the_reference_fits_are_met(row, request):
    folder, _, name = row.file.partition("/")
    data = request.getfixturevalue("trial") / name if folder == "trial" else name.removesuffix(".csv")
    fit = wb.fit(data, "multifluid", objective="pressure")
    assert fit.statistics.n == row.n
    assert values(fit) == pytest.approx((row.betaT, row.gammaT), abs=2e-6)
    assert fit.statistics.deviations["P"].aad_percent == pytest.approx(row.aad_P_percent, abs=1e-3)


@pytest.mark.parametrize("fluids", [("R1234yf", "R32"), ("R32", "R1234yf"), ("R1234ze(E)", "dimethyl ether")])
def test_the_exports_give_our_bubble_pressure(fluids):
    """CoolProp has a departure function for the first pair, which must be switched off, and nothing for the last."""
    fit, T, x = wb.fit(rows_of(fluids, [260, 300]), "multifluid", fluids=fluids), 280.0, np.array([0.3, 0.7])
    ours, exported = wb.table(fit, T=T, x1=x[0]).iloc[0], {}
    exec(wb.export(fit, "coolprop"), exported)
    assert exported["bubble_pressure"](T, x[0]) == pytest.approx(1e6 * ours["P [MPa]"], rel=1e-6)

    model, state = teqp.make_model(json.loads(wb.export(fit, "teqp"))), exported["state"]
    liquid, vapour = (
        side(CoolProp.iDmolar) for side in (state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output)
    )
    _, _, vapour = model.mix_VLE_Tx(T, 1.01 * liquid * x, vapour * x, x, 1e-12, 1e-12, 1e-12, 1e-12, 50)
    assert pressure_in(model, T, vapour) == pytest.approx(1e6 * ours["P [MPa]"], rel=1e-8)
    assert vapour[0] / vapour.sum() == pytest.approx(ours["y1"], abs=1e-8)


def test_the_other_order_of_fluids_inverts_beta_and_is_named():
    rows = rows_of(("R32", "R1234yf"), [270])
    forward = wb.fit(rows, "multifluid", fluids="R32,R1234yf")
    backward = wb.fit(rows.assign(x1=1 - rows["x1"]), "multifluid", fluids="R1234yf,R32")
    assert values(backward) == pytest.approx((1 / values(forward)[0], values(forward)[1]), rel=1e-7)
    assert "R1234yf as the first fluid" in backward.equation
    again = wb.fit(rows.assign(x1=1 - rows["x1"]), like=forward, fluids="R1234yf,R32")
    assert values(again) == pytest.approx(values(forward), rel=1e-7)


def test_up_to_the_critical_point_a_row_is_right_or_unsolved():
    """teqp traces the isotherm of CO2 + R32 from pure R32, and ends among like phases."""
    T, parameters = 330.0, {"betaT": 1.0, "gammaT": 0.99}
    model = exact(("CO2", "R32"), **parameters)
    ends = [np.array([0.0, CoolProp.PropsSI("Dmolar", "T", T, "Q", quality, "R32")]) for quality in (0, 1)]
    traced = pd.DataFrame(model.trace_VLE_isotherm_binary(T, *ends)).iloc[2:]
    gaps = np.array([sum(one) for one in traced["rhoL / mol/m^3"]]) / [sum(one) for one in traced["rhoV / mol/m^3"]]
    x1, P = traced["xL_0 / mole frac."].to_numpy(), traced["pL / Pa"].to_numpy()

    mixture = wb.Mixture(["CO2", "R32"], "multifluid", **parameters)
    state = mixture.bubble_pressure(T, x1[gaps > 1.001])
    assert state.ok[gaps[gaps > 1.001] > 1.05].all()
    assert gaps[gaps > 1.001].min() < 1.05
    assert state.P[state.ok] == pytest.approx(P[gaps > 1.001][state.ok], rel=2e-5)
    (critical,) = mixture.isotherm(T).critical_points.x1
    assert critical == pytest.approx(x1[gaps > 1.001].max(), abs=0.01)
    assert not mixture.bubble_pressure(T, np.linspace(critical + 0.002, 1, 30)).ok.any()


def test_every_specification_gives_the_same_state():
    mixture = wb.Mixture(["R32", "propane"], "multifluid", betaT=0.997, gammaT=0.865)
    bubble = mixture.bubble_pressure(280.0, np.array([0.0, 0.1, 0.5, 0.95]))
    assert pytest.approx(bubble.P) == mixture.dew_pressure(280.0, bubble.y1).P
    assert pytest.approx(280) == mixture.bubble_temperature(bubble.P, bubble.x1).T
    assert mixture.dew_temperature(bubble.P, bubble.y1).x1 == pytest.approx(bubble.x1, abs=1e-7)
    assert mixture.flash(280.0, bubble.P[1:], near_x1=bubble.x1[1:]).x1 == pytest.approx(bubble.x1[1:])
    assert len(mixture.isobar(1e6).azeotropes.x1) == 1


def test_a_liquid_that_would_split_is_found():
    def warned(T):
        state = wb.Mixture(["R32", "propane"], "multifluid", betaT=1.0, gammaT=0.865).bubble_pressure(
            T, [0.3, 0.5, 0.7]
        )
        rows = pd.DataFrame({"T [K]": T, "P [Pa]": state.P, "x1": state.x1})
        return "liquid-split" in codes(wb.fit(rows, "multifluid", fluids="R32,propane", fix={"betaT": 1.0}))

    assert (warned(200.0), warned(290.0)) == (True, False)


def test_the_report_sets_it_beside_coolprops_parameters(run, tmp_path):
    done = run("fit", "kleiber-1994", "--model", "multifluid", "--uncertainty", "profile")
    assert not done.status
    ours, theirs = pd.read_csv(tmp_path / "reports" / "kleiber-1994" / "beside-coolprop.csv").to_dict("records")
    own = CoolProp.AbstractState("HEOS", "R134a&n-Propane")
    assert theirs["betaT"] == pytest.approx(own.get_binary_interaction_double(0, 1, "betaT"))
    assert (ours["betaV"], ours["Fij"], ours["unsolved"]) == (1, 0, 0)
    assert "Give --to coolprop, teqp, latex or csv" in run("export", "fits/kleiber-1994.json", "--to", "python").err


def test_an_export_says_how_the_liquid_changes_without_coolprops_other_parameters(tmp_path):
    fit = wb.fit(rows_of(("R32", "R1234yf"), [280]).iloc[:6], "multifluid", fluids="R32,R1234yf")
    exec(code := wb.export(fit, "coolprop"), exported := {})

    def liquid_speed(state):
        state.specify_phase(CoolProp.iphase_liquid)
        state.update(CoolProp.DmolarT_INPUTS, state.rhomolar(), 280)
        return state.speed_sound()

    changes, of_sound = [], []
    for x1 in fit.points["x1"]:
        ours, theirs = exported["new_state"](), CoolProp.AbstractState("HEOS", "R32&R1234yf")
        for state in (ours, theirs):
            state.set_mole_fractions([x1, 1 - x1])
            state.update(CoolProp.QT_INPUTS, 0, 280)
        changes.append(100 * (ours.rhomolar() / theirs.rhomolar() - 1))
        speeds = [liquid_speed(state) for state in (ours, theirs)]
        of_sound.append(100 * (speeds[0] / speeds[1] - 1))
    wb.write_report(fit, tmp_path)
    table = pd.read_csv(tmp_path / "replacing-coolprop.csv", index_col=0)
    for name, expected in (("density", changes), ("speed of sound", of_sound)):
        assert table.loc[name].tolist() == pytest.approx([min(expected), max(expected)], abs=1e-3)
    for text in (code.replace("\n# ", " "), wb.export(fit, "teqp")):
        assert f"density by {min(changes):+.2f} to {max(changes):+.2f} %" in text


def test_auto_tries_it_where_coolprop_has_both_fluids():
    assert wb.fit(rows_of(("R32", "R1234yf"), [260, 300], 1e-4), "auto", fluids="R32,R1234yf").model == "multifluid"
    rows = generated([330], fluids=("chloroform", "hexane"))
    assert {one.label: one.remark for one in wb.fit(rows, "auto").ranking}["multifluid"] == "CoolProp lacks a fluid"
    with pytest.raises(wb.InputError, match="CoolProp has no equation for chloroform"):
        wb.fit(rows, "multifluid")

"""Tables of only x and y at a given P."""

import numpy as np
import pandas as pd
import pytest
from support import FIELD, codes, refused

import workbench as wb

TABLE, OPTIONS = FIELD / "x-y-only.csv", {"fluids": "benzene,toluene", "P": "1atm"}


@pytest.mark.parametrize(("model", "kelvin"), [(None, 0.5), ("nrtl+tsonopoulos", 0.1), ("auto", 0.01)])
def test_the_fit_is_on_y_and_gives_the_temperatures(model, kelvin, tmp_path):
    """T is as good as the model's vapour pressures. SRK's are off by about 1 %, which is 0.4 K."""
    fit = wb.fit(TABLE, model, **OPTIONS)
    assert (list(fit.statistics.deviations), fit.statistics.deviations["y1"].max < 0.005) == (["y1"], True)
    assert fit.points["T_calculated"][0] - 273.15 == pytest.approx(106.25, abs=kelvin)
    assert "no-equilibrium" not in codes(fit)

    saved = fit.save(tmp_path / "fit.json")
    assert wb.table(saved, P=101325, x1=0.1)["T [K]"][0] == pytest.approx(fit.points["T"][0])
    assert wb.compare(TABLE, saved, tolerance=2.5, **OPTIONS).passed
    assert "Σ(y_cal − y_exp)²" in wb.write_report(saved, tmp_path / "report").read_text("utf-8")


def test_known_parameters_are_recovered():
    pair, x1 = ["ethanol", "water"], np.linspace(0.05, 0.95, 10)
    state = wb.Mixture(pair, "nrtl", b12=-50, b21=650).bubble_temperature(101325, x1)
    fit = wb.fit(pd.DataFrame({"x1": x1, "y1": state.y1}), "nrtl", fluids=pair, P="1atm")
    assert [fit.parameters[name].value for name in ("b12", "b21")] == pytest.approx([-50, 650], abs=1e-3)
    assert fit.points["T"].tolist() == pytest.approx(state.T)


def test_no_constant_is_advised_for_what_must_change():
    with refused("give --P, and T is calculated") as refusal:
        wb.load(TABLE, "benzene,toluene")
    assert "--T" not in refusal.value.message
    with refused("no pressure") as refusal:
        wb.load(TABLE, "benzene,toluene", T=370)
    assert "--P" not in refusal.value.message


def test_an_unknown_column_may_be_the_temperature(file):
    with refused("T would be calculated"):
        wb.load(file("zork,x1,y1\n106.2,0.1,0.2\n100.4,0.25,0.44"), **OPTIONS)


def test_the_opposite_order_of_the_fluids_is_doubted():
    rows = pd.DataFrame({"x1": [0.1, 0.4], "y1": [0.2, 0.61]})
    assert "opposite order" in wb.check(rows, "toluene,benzene", P="1atm")[0].message

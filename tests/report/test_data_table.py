"""The activity coefficients in a report's table of the data."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

import workbench as wb


def table_of(fit, folder):
    index = wb.write_report(fit, folder)
    return pd.read_csv(folder / "data.csv"), index.read_text("utf-8")


def test_they_follow_from_each_row_and_an_independent_vapour_pressure(tmp_path):
    fit = wb.fit("kamihama-2012", "nrtl", u={"T": "0.03 K", "x1": "0.001"})
    table, page = table_of(fit, tmp_path)
    T, P, x1, y1 = (fit.points[name].to_numpy() for name in ("T", "P", "x1", "y1"))
    first = y1 * P / (x1 * PropsSI("P", "T", T, "Q", 0, "Ethanol"))
    second = (1 - y1) * P / ((1 - x1) * PropsSI("P", "T", T, "Q", 0, "Water"))
    # The two sources of vapour pressure differ by a few parts in a thousand.
    assert pytest.approx(np.array([first, second]), rel=5e-3) == table[["γ1", "γ2"]].to_numpy().T
    assert table["gE/RT"].to_numpy() == pytest.approx(x1 * np.log(first) + (1 - x1) * np.log(second), abs=5e-3)
    assert "u(T) = 0.03 K, u(x1) = 0.001" in page


def test_they_do_not_depend_on_the_model_that_was_fitted(tmp_path):
    cubic, virial = (
        table_of(wb.fit("kamihama-2012", model), tmp_path / model)[0] for model in ("srk", "nrtl+tsonopoulos")
    )
    pd.testing.assert_frame_equal(cubic, virial)

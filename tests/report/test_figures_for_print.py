"""Figures that can go into a paper as they are, with values as the table gave them."""

import re

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import generated

import workbench as wb


def legend_of(figure):
    (legend,) = figure.legends or [figure.axes[0].get_legend()]
    return [text.get_text() for text in legend.get_texts()]


def heights_of_markers(axes):
    return np.concatenate([line.get_ydata() for line in axes.lines if line.get_linestyle() == "None"])


@pytest.mark.parametrize("name", ["phase-diagram", "activity-coefficients", "deviations"])
def test_at_one_columns_width_the_legend_is_small_and_nothing_is_cut_off(name):
    figure = wb.plot(wb.fit("kamihama-2012", "nrtl"), name, width="single")
    figure.draw_without_rendering()
    legend, boxes = (
        figure.legends[0].get_window_extent(),
        [axis.get_tightbbox() for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)],
    )
    assert legend.height < figure.bbox.height / 6
    assert figure.get_figheight() < 8.5
    assert not any(box.overlaps(legend) for box in boxes)
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in [legend, *boxes])


def test_a_band_is_listed_only_where_it_can_be_seen():
    assert "95 % band" not in legend_of(wb.plot(wb.fit(generated(noise=1e-4))))
    assert "95 % band" in legend_of(wb.plot(wb.fit(generated(n=4, noise=0.05))))


def test_computed_rows_say_so_in_print_too():
    assert "data (computed)" in legend_of(wb.plot(wb.fit(generated()), width="single"))


def test_models_fits_and_units_have_the_names_that_journals_print(file):
    rows = generated()
    rows = rows.assign(**{"T [deg.C]": rows.pop("T [K]") - 273.15, "P [KPa]": rows.pop("P [Pa]") / 1e3})
    fit = wb.fit(rows, "pr", name="ma_pr")
    axes = wb.plot(fit).axes[0]
    assert (axes.get_title("left"), axes.get_ylabel()) == ("−18.15 °C", "P [kPa]")
    assert legend_of(wb.plot(wb.fit(rows, "nrtl")))[0] == "NRTL"
    assert {axes.get_title("left") for axes in wb.plot(wb.compare(rows, [fit, "srk"])).axes} == {"SRK", "PR, fitted"}
    twins = wb.compare(rows, [fit, wb.fit(rows, "pr", fix={"k12": 0.0}, name="old")])
    assert [axes.get_title("left") for axes in wb.plot(twins).axes] == ["PR, ma_pr", "PR, old"]


def test_a_power_of_ten_goes_into_the_label_and_no_unit_is_broken():
    T = np.arange(300.0, 400.0, 20)
    rows = pd.DataFrame({"T [K]": T, "viscosity [Pa s]": PropsSI("V", "T", T, "P", 1e5, "Argon")})
    figure = wb.plot(wb.fit(rows, "sutherland", fluids="argon"))
    figure.draw_without_rendering()
    axes = figure.axes[0]
    assert (axes.get_ylabel(), axes.yaxis.get_offset_text().get_text()) == ("Viscosity [10⁻⁵ Pa s]", "")
    assert [float(text.get_text()) * 1e-5 for text in axes.get_yticklabels()] == pytest.approx(axes.get_yticks())

    rows = pd.DataFrame(
        {"T [K]": T, "P [bar]": 1, "entropy [kJ/(kg K)]": PropsSI("S", "T", T, "P", 1e5, "Argon") / 1e3}
    )
    for axes in wb.plot(wb.compare(rows, fluids="argon"), width="single").axes:
        assert axes.get_ylabel().endswith("kJ/(kg K)]")


def test_hopeless_rivals_stay_in_the_result_and_leave_the_figures_unless_they_were_named():
    comparison = wb.compare("kamihama-2012")
    assert comparison.comparisons[-1].model == "vdw"
    assert [axes.get_title("left") for axes in wb.plot(comparison).axes][-2:] == ["SRK", "PR"]
    assert not {"RK", "vdW"} & set(legend_of(wb.plot(comparison, "deviations")))
    assert wb.plot(wb.compare("kamihama-2012", ["unifac", "vdw"])).axes[-1].get_title("left") == "vdW"


def test_a_gauge_pressure_stays_one(tmp_path):
    T = np.arange(220.0, 370.0, 15)
    gauge = np.round(PropsSI("P", "T", T, "Q", 0, "R134a") / 1e5 - 1.01325, 4)
    fit = wb.fit(pd.DataFrame({"T [K]": T, "vapour pressure [barg]": gauge}), "wagner", fluids="R134a")
    axes = wb.plot(fit).axes[0]
    assert (axes.get_ylabel(), axes.get_yscale()) == ("Vapour pressure [barg]", "linear")
    assert heights_of_markers(axes) == pytest.approx(gauge)
    assert np.interp(T, *axes.lines[0].get_data()) == pytest.approx(gauge, abs=0.02)
    assert f">{gauge[0]}<" in wb.write_report(fit, tmp_path).read_text("utf-8")


def test_a_volume_stays_a_volume(tmp_path):
    T = np.arange(250.0, 350.0, 10)
    volumes = np.round(1 / PropsSI("D", "T", T, "Q", 0, "R134a"), 7)
    rows = pd.DataFrame({"T [K]": T, "saturated liquid volume [m3/kg]": volumes})
    fit = wb.fit(rows, "rackett", fluids="R134a")
    axes = wb.plot(fit).axes[0]
    assert (axes.get_ylabel(), heights_of_markers(axes)) == ("Volume [m³/kg]", pytest.approx(volumes))
    assert np.interp(T, *axes.lines[0].get_data()) == pytest.approx(volumes, rel=3e-3)
    for result in (fit, wb.compare(rows, "coolprop", fluids="R134a")):
        page = wb.write_report(result, tmp_path / result.type).read_text("utf-8")
        calculated = re.search(rf">{volumes[0]}</td><td[^>]*>([^<]+)<", page)[1]
        assert float(calculated) == pytest.approx(volumes[0], rel=3e-3)

"""Every ranked model keeps its parameters and deviations. They must be those of a fit of that model alone."""

import re

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from workbench.report.candidates import side_by_side


@pytest.mark.parametrize(
    ("data", "names", "options"),
    [
        ("kamihama-2012", ["nrtl", "wilson", "pr+twu+wong-sandler"], {"objective": "pressure-vapour"}),
        ("crc-viscosity", ["sutherland", "chapman-enskog"], {"fluids": "CO"}),
        (
            "gonzalez-2007",
            ["redlich-kister", "jouyban-acree"],
            {"property": "density", "degree": 2, "objective": "relative"},
        ),
    ],
)
def test_each_candidate_is_as_if_it_had_been_fitted_alone(data, names, options, tmp_path):
    ranked = wb.read_result(wb.fit(data, names, **options).save(tmp_path / "fit.json"))
    for name in names:
        alone = wb.fit(data, name, **options)
        (candidate,) = (one for one in ranked.ranking if one.model == name and [*one.parameters] == [*alone.parameters])
        for key, parameter in alone.parameters.items():
            own = candidate.parameters[key]
            assert (own.value, own.stderr or 0) == pytest.approx((parameter.value, parameter.stderr or 0), rel=1e-3)
        assert candidate.deviations
        for key, deviations in candidate.deviations.items():
            assert deviations.aad == pytest.approx(alone.statistics.deviations[key].aad, rel=1e-3)


def test_named_models_are_printed_as_one_table_and_drawn_in_one_diagram(tmp_path):
    fit = wb.fit("kamihama-2012", ["margules", "uniquac", "pr+twu"], objective="pressure")
    assert "The models side by side" in str(fit)
    wb.write_report(fit, tmp_path)
    table = pd.read_csv(tmp_path / "models.csv")
    assert set(table["model"]) == {"margules", "uniquac", "pr+twu"}
    assert {"ΔT [K]", "ΔP [%]", "Δy"} < set(table)

    figure = wb.plot(fit, "models")
    assert [text.get_text() for text in figure.axes[0].get_legend().get_texts()][:3] == [
        "UNIQUAC",
        "Margules",
        "PR + Twu",
    ]
    for line, name in zip(figure.axes[0].lines, ["uniquac", "margules", "pr+twu"], strict=False):
        x1, T = (values[: len(values) // 2][5:-5] for values in line.get_data())  # the bubble line
        alone = wb.Mixture.from_fit(wb.fit("kamihama-2012", name, objective="pressure"))
        assert np.nanmax(abs(alone.bubble_temperature(101300, x1).T - T)) < 0.01


def test_correlated_values_as_printed_give_the_deviations_beside_them():
    fit = wb.fit("kamihama-2012", ["uniquac", "wilson"], temperature_dependent=True)
    table = side_by_side(fit)[0].shown
    table["model"] = table["model"].replace("", None).ffill()
    assert table["model"].nunique() == 4
    for label, rows in table.groupby("model"):
        printed = {name.split()[0]: float(text.split()[0]) for name, text in rows[["parameter", "value"]].to_numpy()}
        again = wb.fit("kamihama-2012", label.partition(",")[0], fix=printed)
        assert again.statistics.deviations["P"].aad_percent == pytest.approx(float(rows["ΔP [%]"].iloc[0]), rel=0.1)

    alone = wb.fit("kamihama-2012", "uniquac", temperature_dependent=True)
    printed = {name: float(value) for name, value in re.findall(r"^([ab]\d\d) +(\S+) +±", str(alone), re.M)}
    assert len(printed) == 4
    squares = wb.fit("kamihama-2012", "uniquac", fix=printed).statistics.sum_of_squares
    assert squares == pytest.approx(alone.statistics.sum_of_squares, rel=0.05)

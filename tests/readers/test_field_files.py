"""Files from the field, each of which stands for a kind of fault. Their values are computed or made up."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from support import FIELD, k12, refused

import workbench as wb
from workbench.readers import grid
from workbench.readers.option_texts import meanings

BTX = {"fluids": "benzene,toluene"}
X1, Y1 = [0.1, 0.85], [0.20171, 0.93392]


@pytest.mark.parametrize(
    ("name", "options", "n", "ends"),
    [
        ("paper-table.tex", {}, 7, {"vapour_pressure": [1e5, 7e5], "T": [351.25, 410.25]}),
        (
            "name-symbol-unit.txt",
            {"fluids": "ethanol"},
            8,
            {"T": [273.15, 343.15], "viscosity": [1.8187e-3, 0.49959e-3]},
        ),
        ("simulator-txy.txt", BTX, 6, {"T": [379.4, 356.427], "P": [101320] * 2, "x1": X1, "y1": Y1}),
        ("mol-fract.csv", BTX | {"P": "1atm"}, 6, {"x1": X1, "y1": Y1}),
        ("spanning-fractions.txt", BTX | {"P": "1atm"}, 6, {"T": [379.4, 356.427], "x1": X1, "y1": Y1}),
        ("page-with-references.txt", {"fluids": "acetone"}, 6, {"surface_tension": [26.275e-3, 19.989e-3]}),
        ("specific-density.txt", {}, 6, {"density": [869.8, 822.6], "u(density)": [0.5, 0.5]}),
        ("arrow-phase.csv", {}, 6, {"T": [290, 340], "viscosity": [0.00061103, 0.00035618]}),
        ("lb-s-per-ft2.txt", {"fluids": "water"}, 8, {"T": [277.594, 355.372], "viscosity": [1.5451e-3, 0.34445e-3]}),
        ("units-in-cells.txt", {"fluids": "methanol"}, 6, {"T": [273.15, 323.15], "viscosity": [0.806e-3, 0.388e-3]}),
        ("stray-corner-cell.xls", {"fluids": "N2"}, 2, {"viscosity": [17.9e-6, 22.2e-6]}),
    ],
)
def test_the_first_and_last_rows_are_as_printed(name, options, n, ends):
    data = wb.load(FIELD / name, **options)
    assert len(data.rows) == n
    for column, values in ends.items():
        assert data.rows[column].iloc[[0, -1]].tolist() == pytest.approx(values, rel=5e-5)
    assert not {"implausible", "unit-suspect"} & {notice.code for notice in wb.check(data)}


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("mixture-as-pure.csv", "Name their fluids"),
        ("error-cell.ods", r'line 6, column B \[cm3/mol\]: "#DIV/0!"'),
        ("east-asian-date.xlsx", r'line 5, column P \[kPa\]: "2026-01-05'),
        ("thermoml.json", "ThermoML's JSON.*XML file of the same record"),
    ],
)
def test_what_cannot_be_read_is_refused(name, message):
    with refused(message):
        wb.load(FIELD / name)


def test_an_arrow_may_lead_to_the_phase():
    assert set(wb.load(FIELD / "arrow-phase.csv").rows["phase"]) == {"liquid"}


def test_pliq_and_pvap_are_the_bubble_and_dew_pressures():
    scores = wb.compare(FIELD / "dew-as-bubble.csv", "coolprop", fluids="R407C").comparisons
    worst = {one.property: one.statistics.max_percent for one in scores}
    assert max(worst["bubble_pressure"], worst["dew_pressure"]) < 0.02


def test_a_mass_fraction_makes_the_rows_mixtures():
    best = wb.compare(FIELD / "mixture-as-pure.csv", fluids="ethanol,water").comparisons[0]
    assert (best.model, best.statistics.n) == ("coolprop", 12)
    assert best.statistics.aad_percent == pytest.approx(0.21, abs=0.01)


@pytest.mark.parametrize("name", ["dew-phase-vapour.csv", "liquid-and-vapour-rows.csv", "dew-pt.csv"])
def test_labels_tell_dew_points_from_bubble_points(name):
    assert k12(wb.fit(FIELD / name, "pr")).value == pytest.approx(0.010, abs=2e-4)


def test_a_table_of_critical_points_is_no_equilibrium():
    fit = wb.fit(FIELD / "vle-then-critical-points.csv", fluids="R14,R13")
    assert (fit.statistics.n, k12(fit).value) == (5, pytest.approx(0.0244, abs=1e-4))
    assert fit.points["measurement"].tolist() == ["vle"] * 5 + ["critical"] * 3


def test_isotherms_side_by_side_keep_their_own_temperatures():
    fit = wb.fit(FIELD / "isotherms-side-by-side.txt", fluids="R32,R134a")
    assert fit.points["T"].tolist() == [283.15] * 6 + [288.15] * 6
    assert k12(fit).value == pytest.approx(-0.0075, abs=1e-4)


def test_the_g_of_kg_is_no_gas():
    fit = wb.fit(FIELD / "liquid-taken-as-vapour.csv")
    assert (fit.model, fit.phase, fit.statistics.deviations["density"].max_percent < 0.01) == ("tait", "liquid", True)


def test_bare_h_and_s_get_the_units_that_their_values_bear_out():
    with refused('"h" and "s" have no unit') as refusal:
        wb.load(FIELD / "steam-bare-h-s.txt", "water")
    flags = [shlex.split(flag)[0] for flag in re.findall(r'--column ("[^"]*")', refusal.value.message)]
    rows = wb.load(FIELD / "steam-bare-h-s.txt", "water", columns=meanings(flags)).rows
    assert (len(rows), *rows.loc[0, ["enthalpy", "entropy"]]) == pytest.approx((8, 2725.6e3, 8548.4))
    with refused('"h" and "s" have no unit') as refusal:
        wb.load(FIELD / "steam-bare-h-s.txt", "argon")
    assert '--column "' not in refusal.value.message


@pytest.mark.skipif(sys.platform == "win32", reason="it has no module resource")
def test_a_stray_corner_cell_takes_no_memory():
    def peak(path):
        code = f"import resource, workbench; workbench.load({str(path)!r}); print(resource.getrusage(0).ru_maxrss)"
        return int(subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout)

    assert peak(FIELD / "stray-corner-cell.xls") < 1.5 * peak(FIELD.parent / "faults" / "old.xls")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_one_row_past_the_limit_is_refused_before_any_is_read(tmp_path, monkeypatch, suffix):
    def write(count):
        frame = pd.DataFrame({"T [K]": np.linspace(200, 300, count), "B [cm3/mol]": -50.5})
        getattr(frame, "to_csv" if suffix == ".csv" else "to_excel")(tmp_path / f"long{suffix}", index=False)
        return tmp_path / f"long{suffix}"

    monkeypatch.setattr(grid, "MAX_ROWS", 3000)
    assert len(wb.load(write(3000)).rows) == 3000
    monkeypatch.setattr(grid.Grid, "add", None)
    with refused("past the limits"):
        wb.load(write(3001))

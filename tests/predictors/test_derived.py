"""Internal energy and kinematic viscosity, against CoolProp's own."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from support import as_csv

import workbench as wb

T = np.array([240.0, 260, 280, 300, 320])


def saturated(key, quality):
    return PropsSI(key, "T", T, "Q", quality, "R134a")


@pytest.mark.parametrize(("liquid", "vapour"), [("u_f", "u_g"), ("u_l", "u_v"), ("Internal Energy (l)", "u''")])
def test_a_tables_internal_energies_share_the_zero_of_its_enthalpies(liquid, vapour):
    zero = PropsSI("H", "T", 233.15, "Q", 0, "R134a")
    columns = {f"{name} [kJ/kg]": (saturated("U", Q) - zero) / 1e3 for Q, name in enumerate((liquid, vapour))}
    scores = wb.compare(pd.DataFrame({"T [K]": T, **columns}), ["coolprop", "pr"], fluids="R134a").comparisons
    assert {(one.property, one.zero) for one in scores} == {("internal_energy", "ASHRAE")}
    assert [one.statistics.max < 0.01 for one in scores] == [True, False] * 2


@pytest.mark.parametrize(
    ("header", "scale"),
    [("ν·10^6 (m²/s)", 1e-6), ("Kinematic viscosity [cSt]", 1e-6), ("Viscosity (St)", 1e-4), ("nu [ft2/s]", 0.3048**2)],
)
def test_a_kinematic_viscosity_is_told_by_its_name_or_its_unit(header, scale):
    viscosity, density = (PropsSI(key, "T", T, "P", 2e6, "R134a") for key in "VD")
    table = pd.DataFrame({"T [K]": T, "P [MPa]": 2, header: viscosity / density / scale})
    result = wb.compare(table, fluids="R134a", tolerance=1e-6)
    assert (result.comparisons[0].property, result.passed) == ("kinematic_viscosity", True)


@pytest.mark.parametrize(("model", "fluid"), [("coolprop", "air"), ("coolprop", "N2"), ("hada-pr", "CO2")])
def test_a_table_of_them_follows_from_the_others_and_reads_back(file, model, fluid):
    states = {"T": [350, 400, 500], "P": 1e6}
    others = wb.table(model, fluid, **states)
    density = others["density [kg/m3]"]
    expected = {
        "internal_energy": others["enthalpy [J/kg]"] - 1e6 / density,
        "kinematic_viscosity": others["viscosity [uPa s]"] / density,
    }
    for name, values in expected.items():
        table = wb.table(model, fluid, **states, property=name)
        assert table.filter(like=name).iloc[:, 0].tolist() == pytest.approx(values.tolist(), rel=1e-6)
        assert wb.compare(file(as_csv(table)), model, tolerance=1e-6).passed
        assert not others.filter(like=name).size


def test_a_bare_u_after_a_heat_is_no_internal_energy(file):
    data = wb.load(file("T [K],h_fg [kJ/mol],U [kJ/mol]\n300,38.1,0.2\n320,37.0,0.2"), "toluene")
    assert data.properties == ["latent_heat"]


def test_beside_a_viscosity_the_kinematic_one_is_not_what_a_fit_is_of(file):
    table = "T [K],eta [mPa s],nu [mm2/s]\n290,1.08,1.08\n300,0.854,0.857\n310,0.693,0.698\n320,0.577,0.583"
    assert wb.fit(file(table)).property == "viscosity"

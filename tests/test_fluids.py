import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import PAPER_CONSTANTS

import workbench as wb
from workbench import fluids
from workbench.datasets.constants import read_constants
from workbench.models.estimates import reference_vapour_pressure


@pytest.mark.parametrize(
    ("names", "cas"),
    [
        (["R134a", "R-134a", "r134a", "HFC-134a", "811-97-2", "1,1,1,2-Tetrafluoroethane"], "811-97-2"),
        (["CF4", "CF₄", "R14", "Freon 14"], "75-73-0"),
        (["R125"], "354-33-6"),  # chemicals gives a nitrile for this, and a platinum salt for the next
        (["R744", "CO2", "Carbon Dioxide"], "124-38-9"),
        (["R1234ze(E)", "HFO-1234ze(E)"], "29118-24-9"),
        (["R13B1", "CBrF3"], "75-63-8"),
        (["toluene"], "108-88-3"),
    ],
)
def test_every_spelling_finds_the_fluid(names, cas):
    assert {wb.Fluid.named(name).cas for name in names} == {cas}


@pytest.mark.parametrize(
    ("name", "message"),
    [("R410A", "blend"), ("R-507", "blend"), ("R143z", "Did you mean.*R143a"), ("C3H2F4", "could be R1234yf or")],
)
def test_a_name_that_is_no_single_fluid_is_refused(name, message):
    with pytest.raises(wb.InputError, match=message):
        wb.Fluid.named(name)


def test_the_tables_constants_and_equations_give_coolprops_vapour_pressure():
    rows = [row for row in fluids.table() if row["coolprop"]]
    assert len(rows) > 60
    for row in rows:
        fluid = wb.Fluid.named(row["name"])
        if 0.7 * fluid.Tc > PropsSI("Ttriple", row["coolprop"]):
            true = PropsSI("P", "T", 0.7 * fluid.Tc, "Q", 0, row["coolprop"])
            assert fluid.Pc * 10 ** (-1 - fluid.omega) == pytest.approx(true, rel=0.01), fluid.name
        T = fluid.Tc * np.array([0.75, 0.95])
        assert reference_vapour_pressure(fluid, T) == pytest.approx(
            PropsSI("P", "T", T, "Q", 0, row["coolprop"]), rel=3e-3
        )


def test_lee_kesler_gives_the_acentric_factors_recomputed_from_the_paper():
    omegas = [fluid.omega for fluid in read_constants(PAPER_CONSTANTS)]
    assert omegas == pytest.approx([0.17587, 0.16993, 0.17105, 0.17706, 0.2170], abs=3e-5)


def test_constants_override_the_table_under_any_spelling(file):
    constants = file("name;Tc [°C];Pc [bar];omega\nCF4;-45,0;37,5;0,18\n")
    fluid = wb.fit("proust-1979", constants=constants).fluids[0]
    assert (fluid.Tc, fluid.Pc, fluid.omega) == pytest.approx((228.15, 3.75e6, 0.18))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,Tc,Pc,omega\nR14,227,3.7,0.18\n", "Tc has no unit"),
        ("name,Tc [K],Pc [Pa],omega\nR14,227,3.7,0.18\n", "line 2: R14: Pc = 3.7 Pa"),
        ("name,Tc [K],Pc [MPa]\nR14,227,3.7\n", "omega or Tb"),
    ],
)
def test_bad_constants_are_refused(file, text, message):
    with pytest.raises(wb.InputError, match=message):
        read_constants(file(text))

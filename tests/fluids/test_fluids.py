import json

import chemicals
import numpy as np
import pytest
from CoolProp.CoolProp import FluidsList, PropsSI, get_fluid_param_string
from support import FAULTS, PAPER_CONSTANTS, codes

import workbench as wb
from workbench import fluids
from workbench.models.estimates.thermodynamic import reference_vapour_pressure
from workbench.readers.constants import read_constants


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


def boiling_pressure(fluid):
    return wb.Mixture([fluid, "water"], "srk", k12=0).saturation_pressure(fluid.Tb)[0]


@pytest.mark.parametrize(
    "name",
    ["methylcyclopentane", "cyclohexanone", "quinoline", "1-hexyne", "1-heptyne", "acetaldehyde", "phenanthrene"],
)
def test_constants_that_contradict_the_boiling_point_are_replaced(name):
    assert boiling_pressure(wb.Fluid.named(name)) == pytest.approx(101325, rel=0.05)


def test_a_mistyped_constant_gives_way_to_the_other_sources():
    assert wb.Fluid.named("phenanthrene").Tc == pytest.approx(869, abs=0.5)
    assert wb.Fluid.named("methylcyclopentane").Tc == pytest.approx(532.7, abs=0.2)


@pytest.mark.parametrize("name", ["hexane", "ethanol", "acetone", "1-butanol", "chloroform", "pyridine", "hexadecane"])
def test_sound_constants_are_left_as_they_are(name):
    fluid = wb.Fluid.named(name)
    assert (fluid.Tc, fluid.Pc, fluid.omega) == tuple(
        f(fluid.cas) for f in (chemicals.Tc, chemicals.Pc, chemicals.omega)
    )


def test_estimated_constants_are_announced_and_meet_the_boiling_point(run):
    path = FAULTS / "estimated-constants.csv"
    assert "estimated-constants" in codes(wb.compare(path, "pr"))
    assert "estimates" in wb.table("pr", "1-methylimidazole", T=400).attrs["warnings"][0]
    assert "Wilson and Jasperson" in run("compare", path, "--model", "pr", "--no-report").out
    assert boiling_pressure(wb.Fluid.named("1-methylimidazole")) == pytest.approx(101325, rel=0.05)


def test_own_constants_that_contradict_the_vapour_pressure_are_named(file):
    constants = file("name,Tc [K],Pc [MPa],omega\nR13,302,3.87,0.37\n")
    (notice,) = [one for one in wb.check("proust-1979", constants=constants) if one.code == "doubtful-constants"]
    assert "R13" in notice.message


@pytest.mark.parametrize(
    ("name", "cas"),
    [
        ("He-4", "7440-59-7"),
        ("3He", "14762-55-1"),
        ("C2H5OH", "64-17-5"),  # chemicals gives dimethyl ether
        ("N-HEXANE", "110-54-3"),
        ("VLKZOEOYAKHREP-UHFFFAOYSA-N", "110-54-3"),
        ("HCl", "7647-01-0"),
        ("CCl4", "56-23-5"),
        ("nC6", "110-54-3"),
        ("n-C4", "106-97-8"),
        ("p-H2", "1333-74-0p"),
        ("D2", "7782-39-0"),
        ("isobutanol", "78-83-1"),
        ("(+-)-ethyl lactate", "97-64-3"),
    ],
)
def test_a_sure_name_leads_to_its_substance_without_a_doubt(name, cas):
    assert fluids.cas_of(name) == wb.Fluid.named(name).cas == cas


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("LPG", "blend"),
        ("natural gas", "blend"),
        ("C1", "methane"),
        ("PG", "several substances"),
        ("C3H6O", "acetone or .*propylene oxide"),
        ("C2H6O", "dimethyl ether or ethanol"),
        ("C6H12", "1-hexene or .*cyclohexane"),
    ],
)
def test_a_name_that_may_mean_several_substances_is_refused(name, message):
    with pytest.raises(wb.InputError, match=message):
        wb.Fluid.named(name)


@pytest.mark.parametrize("name", ["xylene", "spirit", "C7H8", "dichloroethylene", "butene", "tetrafluoroethane"])
def test_a_loose_synonym_is_warned_of(name):
    (notice,) = [one for one in wb.check(FAULTS / "parahydrogen.csv", name) if one.code == "doubtful-name"]
    assert wb.Fluid.named(name).cas in notice.message


def test_helium_4_is_helium():
    assert wb.fit(FAULTS / "he-4.csv").fluids[0].name == "helium"


def test_every_pure_fluid_of_coolprop_can_be_named():
    pure = [name for name in FluidsList() if get_fluid_param_string(name, "pure") == "true"]
    assert len(pure) > 100
    for name in pure:
        fluid, T = wb.Fluid.named(name), 0.9 * PropsSI("Tcrit", name)
        ours = wb.table("coolprop", fluid, T=T, property="vapour_pressure").iloc[0, 1] * 1e6
        assert ours == pytest.approx(PropsSI("P", "T", T, "Q", 0, name)), name
        assert wb.Fluid.named(fluid.name).cas == fluid.cas


def test_parahydrogen_is_compared_with_its_own_equation():
    assert wb.compare(FAULTS / "parahydrogen.csv", "coolprop", fluids="parahydrogen", tolerance=0.01).passed


@pytest.mark.parametrize(
    "names",
    [
        ["N,N-dimethylformamide", "water"],
        ["CO2", "(+-)-ethyl lactate"],
        ["74-84-0", "1-butanol"],
        ["R-32", "1,1-difluoroethane"],
        ["R 32", "1-butene"],
        ["2H,3H-decafluoropentane", "water"],
        ["N2", "1,1'-oxybisethane"],
        ["alpha,alpha,alpha-trifluorotoluene", "(2R,3S)-butane-2,3-diol"],
    ],
)
@pytest.mark.parametrize("separator", [",", ", ", " + "])
def test_commas_and_plus_signs_inside_a_name_stay(names, separator):
    assert fluids.split_names(separator.join(names)) == names


def test_any_name_can_be_written_in_a_list():
    names = ["ethene, chloro-", "water"]
    assert fluids.split_names(fluids.join_names(names)) == names


def test_own_constants_are_found_under_a_synonym(file):
    constants = read_constants(file("name,Tc [K],Pc [MPa],omega\nn-hexane,507,3.0,0.3\n"))
    assert fluids.resolve("hexane", constants).Tc == 507


@pytest.mark.parametrize("name", ["N,N-dimethylformamide", "68-12-2"])
def test_a_name_with_commas_can_be_typed_after_the_flag(run, name):
    done = run("check", FAULTS / "comma-name.xml", "--fluids", name, "--json")
    assert done.status == 0
    assert [fluid["cas"] for fluid in json.loads(done.out)["fluids"]] == [fluids.cas_of(name)]


def test_a_name_with_a_plus_sign_can_be_typed_after_the_flag(run, file):
    text = (FAULTS / "comma-name.xml").read_text("utf-8").replace("N,N-dimethylformamide", "(+-)-ethyl lactate")
    done = run("check", file(text, "lactate.xml"), "--fluids", "(+-)-ethyl lactate", "--json")
    assert [fluid["cas"] for fluid in json.loads(done.out)["fluids"]] == ["97-64-3"]


def test_a_fluid_that_only_coolprop_names_has_its_constants():
    name = "R1132(E)"
    assert wb.Fluid.named(name).Tc == pytest.approx(PropsSI("Tcrit", name))

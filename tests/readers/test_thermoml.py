"""ThermoML files that are valid but unusual. The numbers are made up: they are for reading, not for physics."""

import re
import shlex
import subprocess
import sys

import numpy as np
import pytest
from support import FAULTS, INPUTS, codes, refused

import workbench as wb

T, P, DENSITY, VISCOSITY = "Temperature, K", "Pressure, kPa", "Mass density, kg/m3", "Viscosity, Pa*s"
PSAT, BOILING, FRACTION = "Vapor or sublimation pressure, kPa", "Boiling temperature at pressure P, K", "Mole fraction"
GROUPS = {
    "VaporPBoilingTAzeotropTandP": "Vapor|oiling|Azeotropic [tp]",
    "PhaseTransition": "boundary|Liquid-liquid",
    "Criticals": "Critical",
    "ExcessPartialApparentEnergyProp": "Excess",
    "ActivityFugacityOsmoticProp": "Activity",
    "CompositionAtPhaseEquilibrium": "fraction",
    "TransportProp": "Viscosity|Fluidity|conductivity",
    "HeatCapacityAndDerivedProp": "capacity",
    "VolumetricProp": "",
}
TWO_PHASES = ("Liquid", "Gas")
M_HEXANE = 0.086175  # kg/mol


def tag(name, *content):
    return f"<{name}>{''.join(map(str, content))}</{name}>"


def tags(**content):
    return "".join(tag(name, text) for name, text in content.items())


def ref(number):
    return tag("RegNum", tag("nOrgNum", number)) if number else ""


def compound(number, *names, cas=None, key=None, more=""):
    registry = tag("RegNum", tag("nCASRNum", cas) if cas else "", tag("nOrgNum", number))
    inchikey = tag("sStandardInChIKey", key) if key else ""
    return tag("Compound", registry, inchikey, *(tag("sCommonName", name) for name in names), more)


def prop(label, number=1, phase="Liquid", of=None, method="<sMethodName>m</sMethodName>", shown=None, more=""):
    group = next(group for group, pattern in GROUPS.items() if re.search(pattern, label))
    return tag(
        "Property",
        tag("nPropNumber", number),
        tag("Property-MethodID", tag("PropertyGroup", tag(group, tag("ePropName", label), method)), ref(of)),
        tag("PropPhaseID", tag("ePropPhase", phase)) if phase else "",
        tag("ePresentation", shown or "Direct value, X"),
        more,
    )


def typed(label):
    return tag(
        {T: "eTemperature", P: "ePressure", FRACTION: "eComponentComposition"}.get(label, "eMiscellaneous"), label
    )


def variable(label, number=1, of=None, more="", phase="Liquid"):
    identity = tag("VariableID", tag("VariableType", typed(label)), ref(of))
    phase = tag("VarPhaseID", tag("eVarPhase", phase)) if label == FRACTION else ""
    return tag("Variable", tag("nVarNumber", number), identity, phase, more)


def constraint(label, value, more=""):
    identity = tag("ConstraintID", tag("ConstraintType", typed(label)))
    return tag("Constraint", identity, tags(nConstraintValue=value, nConstrDigits=4), more)


def row(variables, *values, more=""):
    """One NumValues element. A value of None is left out, and "limit" is an upper limit."""
    parts = [
        tag("VariableValue", tags(nVarNumber=number, nVarValue=value, nVarDigits=4))
        for number, value in enumerate(variables, 1)
        if value is not None
    ]
    limit = tag("PropLimit", tags(nPropUpperLimitValue=1, nPropLimitDigits=1))
    for number, value in enumerate(values, 1):
        content = limit if value == "limit" else tags(nPropValue=value, nPropDigits=4)
        parts.append(tag("PropertyValue", tag("nPropNumber", number), content, more))
    return "\n" + tag("NumValues", *parts)


def data_set(properties, conditions, *rows, of=(1,), phases=("Liquid",), added=""):
    components = [tag("Component", ref(number)) for number in of]
    phase_ids = [tag("PhaseID", tag("ePhase", phase)) for phase in phases]
    return tag("PureOrMixtureData", *components, added, properties, *phase_ids, conditions, *rows)


AT_1_BAR = constraint(P, 100) + variable(T)
HEXANE, REFRIGERANTS = compound(1, "hexane"), compound(1, "R14") + compound(2, "R13")
ISOTHERM, ISOBAR = (constraint(held, 200) + variable(FRACTION, of=1) for held in (T, P))


def densities(number=1, value=650):
    return data_set(prop(DENSITY), AT_1_BAR, row([300], value), of=[number])


def equilibrium(properties, conditions, *rows, of=(1, 2)):
    return data_set(properties, conditions, *rows, of=of, phases=TWO_PHASES)


def vapour(number=1, **options):
    return prop(FRACTION, number, "Gas", of=1, **options)


@pytest.fixture
def report(file):
    """Writes a ThermoML file and returns its path."""

    def write(*parts):
        head = tag("Version", tags(nVersionMajor=4, nVersionMinor=0)) + tag("Citation", tag("sAuthor", "Test, A."))
        body = "".join(parts)
        return file(f'<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">{head}{body}</DataReport>', "a.xml")

    return write


def column(data, name):
    return pytest.approx(data.rows[name].tolist(), rel=1e-4, nan_ok=True)


def said(data):
    return " ".join(notice.message for notice in data.warnings)


def proposals(path):
    """The values of --fluids that an error proposes, as a shell would pass them on."""
    with pytest.raises(wb.InputError) as error:
        wb.load(path, ["krypton"])
    return [shlex.split(flag)[1] for flag in re.findall(r'--fluids "[^"]*"', error.value.message)]


# Compounds


def test_the_index_and_the_registry_number_are_separate_keys():
    assert wb.load(FAULTS / "compindex-swapped.xml").fluids == ("hexane",)


def test_a_mixture_does_not_take_the_place_of_its_first_component():
    data = wb.load(FAULTS / "multicomponent-substance.xml")
    assert data.fluids == ("methane",)
    assert column(data, "density") == [0.653, 0.559]


def test_data_may_refer_to_a_compound_by_its_cas_number_alone(report):
    by_cas = densities().replace(ref(1), tag("RegNum", tag("nCASRNum", 110543)))
    assert wb.load(report(compound(1, "heptane"), compound(2, "hexane", cas=110543), by_cas)).fluids == ("hexane",)


def test_a_fraction_is_not_taken_for_that_of_its_solvent(report):
    indexed = REFRIGERANTS.replace("<Compound>", "<Compound><nCompIndex>7</nCompIndex>", 1)
    x = variable(FRACTION, of=1, more=tag("Solvent", ref(2))).replace(ref(1), tag("nCompIndex", 7))
    data = wb.load(report(indexed, equilibrium(prop(PSAT), constraint(T, 200) + x, row([0.2], 500))))
    assert column(data, "x1") == [0.2]


@pytest.mark.parametrize(
    ("compounds", "problem"),
    [(compound(2, "hexane"), "no compound has"), (HEXANE + compound(1, "heptane"), "several compounds have")],
)
def test_a_reference_to_no_one_compound_is_refused(report, compounds, problem):
    with pytest.raises(wb.InputError, match=f"a.xml, line 1: {problem} nOrgNum 1"):
        wb.load(report(compounds, densities()))


def test_two_polymers_of_one_name_are_two_fluids():
    path = FAULTS / "same-name-two-compounds.xml"
    light, heavy = wb.load(path).fluids
    assert "200" in light and "400" in heavy
    assert column(wb.load(path, [heavy]), "viscosity") == [0.092, 0.056, 0.036]
    with pytest.raises(wb.InputError, match=r"several compounds.*200.*400"):
        wb.load(path, ["poly(ethylene glycol)"])


def test_isomers_of_one_name_are_told_apart_by_their_numbers(report):
    isomers = compound(1, "2-butene", cas=590181) + compound(2, "2-butene", cas=624646)
    fluids = wb.load(report(isomers, densities(1), densities(2))).fluids
    assert [wb.Fluid.named(name).cas for name in fluids] == ["590-18-1", "624-64-6"]


def test_one_substance_listed_twice_is_one_fluid(report):
    twice = compound(1, "R-134a") + compound(2, "norflurane", cas=811972)
    assert wb.load(report(twice, densities(1), densities(2))).rows["fluid"].tolist() == ["R134a", "R134a"]


def test_a_mixture_never_gets_the_constants_of_a_substance(report):
    parts = tag("Component", ref(1), tag("nAmount", 1))
    mixture = compound(2, "propane", more=tag("MulticomponentSubstance", parts))
    assert wb.load(report(HEXANE, mixture, densities(2))).fluids == ("propane (mixture)",)


@pytest.mark.parametrize("wanted", [None, "hexane", "n-hexane", "110-54-3", "dipropyl", "hexane, normal"])
def test_a_compound_is_known_by_its_identifiers_and_chosen_by_any_name(wanted):
    data = wb.load(FAULTS / "identifiers-ignored.xml", [wanted] if wanted else None)
    assert data.fluids == (wanted or "hexane",)
    assert column(data, "density") == [662.3, 653.2, 644.0]


@pytest.mark.parametrize("identifier", [{"cas": 110543}, {"key": "VLKZOEOYAKHREP-UHFFFAOYSA-N"}])
def test_an_identifier_comes_before_a_name(report, identifier):
    path = report(compound(1, "pentane", **identifier), densities())
    assert wb.load(path).fluids == ("hexane",)
    with refused(r'another substance. Give --fluids "hexane"'):
        wb.load(path, ["pentane"])


@pytest.mark.parametrize(
    ("described", "name"),
    [
        (compound(1, "propane", cas=99999999), "propane"),  # a placeholder
        (compound(1, "propane", cas=9999999995), "9999999-99-5"),
        (compound(1, "our ionic liquid", cas=9999999995), "our ionic liquid"),
        (compound(1, "parahydrogen", key="UFHFLCQGNIYNRP-UHFFFAOYSA-N"), "parahydrogen"),
        (compound(1, key="ATUOYWHBWRKTHZ-UHFFFAOYSA-N"), "propane"),
        (compound(1), "compound 1"),
    ],
)
def test_names_where_identifiers_or_names_fall_short(report, described, name):
    assert wb.load(report(described, densities())).fluids == (name,)


@pytest.mark.parametrize("wanted", ["N,N-dimethylformamide", "68-12-2", "dimethylformamide"])
def test_a_name_with_a_comma_or_another_name_of_the_substance_chooses_it(wanted):
    assert column(wb.load(FAULTS / "comma-name.xml", [wanted]), "density") == [948.7, 939.1, 929.6, 920]


@pytest.mark.parametrize(
    "name", ["N,N-dimethylformamide", "(+-)-ethyl lactate", "oil, light; A+B", 'cut "5" $x', "sample 1", "hexane"]
)
def test_every_proposed_flag_works_as_printed(report, name):
    binary = equilibrium(prop(PSAT), ISOTHERM, row([0.2], 500))
    path = report(compound(1, name), compound(2, "2-propanol"), densities(1, 900), densities(2, 780), binary)
    first, second, both = (wb.load(path, fluids) for fluids in proposals(path))
    assert (column(first, "density"), column(second, "density"), column(both, "x1")) == ([900], [780], [0.2])


def test_namesakes_without_identifiers_can_each_be_chosen(report):
    path = report(compound(1, "(+)-oil"), compound(2, "(-)-oil"), densities(1, 900), densities(2, 800))
    assert [wb.load(path, fluids).rows["density"].item() for fluids in proposals(path)] == [900, 800]


def test_a_binary_is_ordered_as_the_user_names_it_in_other_words(report):
    compounds = compound(1, "hexane", cas=110543) + compound(2, "N,N-dimethylformamide")
    data = wb.load(report(compounds, equilibrium(prop(PSAT), ISOTHERM, row([0.2], 50))), ["68-12-2", "n-hexane"])
    assert column(data, "x1") == [0.8]
    assert [fluid.cas for fluid in data.pair()] == ["68-12-2", "110-54-3"]
    assert codes(data) == []


def test_bundled_fluids_are_read_without_the_chemicals_library():
    script = f"import sys, workbench; workbench.load({str(INPUTS / 'thermoml.xml')!r}, 'R13,CF4')"
    assert subprocess.run([sys.executable, "-c", f"{script}; sys.exit('chemicals' in sys.modules)"]).returncode == 0


# Uncertainties


def test_the_coverage_factor_is_that_of_the_assessment():
    assert column(wb.load(FAULTS / "assessment-number.xml"), "u(density)") == [0.1] * 3


def test_a_constraint_keeps_its_uncertainty():
    assert column(wb.load(FAULTS / "constraint-uncertainty.xml"), "u(T)") == [0.05] * 5


def test_a_constraint_has_its_own_coverage_factor(report):
    first = tag("ConstrUncertainty", tags(nCoverageFactor=2))
    second = tag("ConstrUncertainty", tags(nCoverageFactor=3, nExpandUncertValue=0.6))
    conditions = constraint(P, 100, first + second) + variable(T)
    assert column(wb.load(report(HEXANE, data_set(prop(DENSITY), conditions, row([300], 650)))), "u(P)") == [200]


@pytest.mark.parametrize(("level", "factor"), [(68, 1), (80, 1.2816), (90, 1.645), (95, 2), (0.95, 2), (99, 2.576)])
def test_the_level_of_confidence_is_that_of_the_assessment(report, level, factor):
    method = tag("eCombUncertEvalMethod", "Comparison with reference property values")
    terms = "".join(
        tag("CombinedUncertainty", tag("nCombUncertAssessNum", n), method, tag("nCombUncertLevOfConfid", percent))
        for n, percent in ((1, 50), (2, level))
    )
    stated = tag("CombinedUncertainty", tags(nCombUncertAssessNum=2, nCombExpandUncertValue=factor))
    data = wb.load(report(HEXANE, data_set(prop(DENSITY, more=terms), AT_1_BAR, row([300], 650, more=stated))))
    assert data.rows["u(density)"].item() == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("terms", [{"nCoverageFactor": -2}, {"nUncertLevOfConfid": -200}])
def test_an_impossible_coverage_is_refused(report, terms):
    conditions = constraint(P, 100, tag("ConstrUncertainty", tags(nExpandUncertValue=1, **terms))) + variable(T)
    with pytest.raises(wb.InputError, match="line 1: a coverage factor"):
        wb.load(report(HEXANE, data_set(prop(DENSITY), conditions, row([300], 650))))


def test_an_asymmetric_uncertainty_gives_its_larger_side(report):
    sides = tag("AsymExpandUncert", tags(nPositiveValue=0.2, nNegativeValue=0.6))
    stated = tag("PropUncertainty", tag("nUncertAssessNum", 1), sides)
    data = wb.load(report(HEXANE, data_set(prop(DENSITY), AT_1_BAR, row([300], 650, more=stated))))
    assert column(data, "u(density)") == [0.3]


# Properties and their kinds


def test_two_viscosities_in_one_data_set_are_both_read():
    data = wb.load(FAULTS / "two-props-one-block.xml")
    assert column(data, "viscosity") == [320e-6, 290e-6, 265e-6, 336e-6, 304.5e-6, 278.25e-6]
    assert column(data, "u(viscosity)") == [1e-7] * 3 + [np.nan] * 3


def test_different_properties_of_one_data_set_share_their_rows(report):
    both = data_set(prop(DENSITY) + prop(VISCOSITY, 2), AT_1_BAR, row([300], 650, 3e-4))
    assert wb.load(report(HEXANE, both)).rows[["density", "viscosity"]].to_numpy().tolist() == [[650, 3e-4]]


def test_a_simulation_is_computed():
    assert set(wb.load(FAULTS / "predicted-as-measured.xml").rows["kind"]) == {"computed"}


def test_each_property_has_its_own_kind(report):
    evaluated = prop(DENSITY, 2, method=tag("CriticalEvaluation", tag("SingleProp")))
    from_equation = prop(VISCOSITY, 3, method=tag("CriticalEvaluation", tag("EquationOfState")))
    three = data_set(prop(DENSITY) + evaluated + from_equation, AT_1_BAR, row([300], 650, 651, 3e-4))
    assert wb.load(report(HEXANE, three)).rows["kind"].tolist() == ["measured", "handbook", "computed"]


def test_a_calculated_vapour_is_not_joined_to_a_measured_pressure(report):
    calculated = vapour(2, method=tag("eMethodName", "Calculated by Gibbs-Duhem equation"))
    data = wb.load(report(REFRIGERANTS, equilibrium(prop(PSAT) + calculated, ISOTHERM, row([0.2], 500, 0.7))))
    assert (column(data, "P"), column(data, "y1")) == ([5e5], [np.nan])
    assert codes(data) == ["incomplete-rows"]


def test_boiling_temperatures_are_vapour_pressures():
    data = wb.load(FAULTS / "boiling-temperatures.xml")
    assert column(data, "T") == [297.9, 320.7, 341.9]
    assert column(data, "vapour_pressure") == [20e3, 50e3, 101.3e3]


def test_a_normal_boiling_point_is_a_vapour_pressure_beside_other_data(report):
    boiling = equilibrium(prop("Normal boiling temperature, K"), "", row([], 341.9), of=[1])
    data = wb.load(report(HEXANE, boiling, densities()))
    assert (column(data, "T"), column(data, "vapour_pressure")) == ([341.9, 300], [101325, np.nan])


@pytest.mark.parametrize(
    ("label", "quantity", "value", "uncertainty"),
    [
        ("Specific volume, m3/kg", "density", 0.5, 0.025),
        ("Molar volume, m3/mol", "density", 0.5, 0.025),
        ("Fluidity, 1/Pa/s", "viscosity", 0.5, 0.025),
        ("Heat capacity ratio cp/cv", "heat_capacity_ratio", 2, 0.1),
        ("Thermal conductivity, W/m/K", "conductivity", 2, 0.1),
        ("Specific heat capacity at constant pressure, J/K/kg", "cp", 2, 0.1),
        ("2nd virial coefficient, m3/mol", "B", 2, 0.1),
    ],
)
def test_the_schemas_names_for_our_quantities(report, label, quantity, value, uncertainty):
    stated = tag("PropUncertainty", tags(nUncertAssessNum=1, nStdUncertValue=0.1))
    data = wb.load(report(HEXANE, data_set(prop(label), AT_1_BAR, row([300], 2, more=stated))))
    assert (column(data, quantity), column(data, f"u({quantity})")) == ([value], [uncertainty])
    assert data.units[quantity].per_mass == label.endswith("/kg")


@pytest.mark.parametrize(
    ("label", "conditions", "value", "state"),
    [
        ("Phase boundary pressure, kPa", ISOTHERM, 500, [200, 5e5, 0.2]),
        (BOILING, ISOBAR, 180, [180, 2e5, 0.2]),
        ("Normal boiling temperature, K", variable(FRACTION, of=2), 170, [170, 101325, 0.8]),
    ],
)
def test_the_schemas_names_for_a_bubble_point(report, label, conditions, value, state):
    data = wb.load(report(REFRIGERANTS, equilibrium(prop(label), conditions, row([0.2], value))))
    assert data.rows[["T", "P", "x1"]].to_numpy().tolist() == [pytest.approx(state)]


def test_the_phase_of_a_data_set_serves_a_property_that_names_none(report):
    cp = prop("Molar heat capacity at constant pressure, J/K/mol", phase=None)
    data = wb.load(report(HEXANE, data_set(cp, variable(T), row([300], 143), phases=["Ideal gas"])))
    assert data.properties == ["cp0"]


@pytest.mark.parametrize(("phases", "pressure"), [(["Liquid", "Air at 1 atmosphere"], 101325), (["Ideal gas"], 0)])
def test_a_phase_may_stand_for_a_pressure(report, phases, pressure):
    data = wb.load(report(HEXANE, data_set(prop(VISCOSITY, phase=None), variable(T), row([300], 1e-5), phases=phases)))
    assert column(data, "P") == [pressure]
    assert codes(data) == []


@pytest.mark.parametrize(
    ("described", "options", "words"),
    [
        (prop(DENSITY, shown="Difference with the reference state, X-X(REF)"), {}, "as a difference"),
        (prop(DENSITY, more=tag("Solvent", ref(2))), {}, "in water"),
        (prop(DENSITY, more=tag("eStandardState", "Infinite dilution solute")), {}, "as a solute"),
        (prop(DENSITY), {"added": tag("AuxiliarySubstance", tag("eFunction", "Solvent"), ref(2))}, "added water"),
        (prop(DENSITY, phase="Crystal"), {}, "(crystal)"),
        (prop(DENSITY), {"phases": ["Liquid", "Fluid (supercritical or subcritical phases)"]}, "at saturation"),
        (prop(BOILING), {"phases": TWO_PHASES}, "against the same quantity"),
    ],
)
def test_what_only_looks_like_a_pure_fluids_property_is_named_and_skipped(report, described, options, words):
    other = data_set(described, AT_1_BAR, row([310], 5), **options)
    data = wb.load(report(HEXANE, compound(2, "water"), densities(), other))
    assert column(data, "T") == [300]
    assert words in said(data)


# Incomplete rows, and data sets that differ


def test_a_limit_is_named_as_skipped():
    path = FAULTS / "proplimit.xml"
    line = next(n for n, text in enumerate(path.read_text().splitlines(), 1) if "PropLimit" in text)
    data = wb.load(path)
    assert column(data, "density") == [662.3, 653.2]
    assert codes(data) == ["skipped"]
    assert f"limit: line {line}." in said(data)


@pytest.mark.parametrize(("bad", "words"), [(row([None], 640), "lack a variable"), (row([310], "NaN"), "no value")])
def test_an_incomplete_row_is_named_and_costs_no_other(report, bad, words):
    data = wb.load(report(HEXANE, data_set(prop(DENSITY), AT_1_BAR, row([300], 650), bad, bad)))
    assert column(data, "density") == [650]
    assert f"{words}: lines 3, 4" in said(data)


def test_a_data_set_without_pressure_is_read_beside_the_others():
    data = wb.load(FAULTS / "one-block-without-P.xml")
    assert data.rows["density"].count() == 5
    assert data.rows["viscosity"].dropna().tolist() == [0.00032, 0.00029]
    assert column(data, "P") == [101325] * 7
    assert "1 atm is assumed" in said(data)


def test_two_properties_without_pressure_are_both_read(report):
    sets = [data_set(prop(label), variable(T), row([300], 1)) for label in (DENSITY, VISCOSITY)]
    assert wb.load(report(HEXANE, *sets)).properties == ["density", "viscosity"]


def test_the_user_can_give_the_pressure_that_a_whole_file_lacks(report):
    path = report(HEXANE, data_set(prop(VISCOSITY), variable(T), row([300], 3e-4)))
    assert codes(wb.load(path)) == ["pressure-assumed"]
    assert column(wb.load(path, P="5 bar"), "P") == [5e5]


def test_no_pressure_is_assumed_for_a_gas_density_beside_other_data(report):
    gas = data_set(prop(DENSITY, phase="Gas"), variable(T), row([400], 9), phases=["Gas"])
    data = wb.load(report(HEXANE, densities(), gas))
    assert column(data, "density") == [650]
    assert "without a pressure: line 3" in said(data)


def test_a_volume_may_be_the_state(report):
    conditions = variable(T) + variable("Specific volume, m3/kg", 2)
    data = wb.load(report(HEXANE, data_set(prop(VISCOSITY), conditions, row([300, 0.002], 3e-4))))
    assert (data.properties, column(data, "density"), codes(data)) == (["viscosity"], [500], [])


def test_densities_per_mass_and_per_mole_are_both_read():
    data = wb.load(FAULTS / "mass-and-amount-density.xml")
    assert column(data, "density") == [662.3, 653.2, 644.0, 634.7, 625.1, 7633 * M_HEXANE, 7526 * M_HEXANE]


def test_heat_capacities_and_their_uncertainties_take_the_first_basis(report):
    molar = prop("Molar heat capacity at constant pressure, J/K/mol")
    specific = prop("Specific heat capacity at constant pressure, J/K/kg", 2)
    stated = tag("PropUncertainty", tags(nUncertAssessNum=1, nStdUncertValue=2))
    data = wb.load(report(HEXANE, data_set(molar + specific, AT_1_BAR, row([300], 195, 2270, more=stated))))
    assert (column(data, "cp"), column(data, "u(cp)")) == ([195, 2270 * M_HEXANE], [2, 2 * M_HEXANE])


def test_without_a_molar_mass_the_second_basis_is_named_and_skipped(report):
    molar = data_set(prop("Amount density, mol/m3"), AT_1_BAR, row([310], 7000))
    data = wb.load(report(compound(1, "our ionic liquid"), densities(), molar))
    assert column(data, "density") == [650]
    assert "unknown molar mass" in said(data)


def test_a_second_pressure_at_the_same_state_is_kept(report):
    with_vapour = equilibrium(prop(PSAT) + vapour(2), ISOTHERM, row([0.2], 500, 0.7))
    data = wb.load(report(REFRIGERANTS, with_vapour, equilibrium(prop(PSAT), ISOTHERM, row([0.2], 510))))
    assert (column(data, "P"), column(data, "y1")) == ([500e3, 510e3], [0.7, np.nan])


def test_a_limit_does_not_shift_the_pairing_of_repeated_states(report):
    pressures = equilibrium(prop(PSAT), ISOTHERM, row([0.2], 500), row([0.2], 510))
    vapours = equilibrium(vapour(), ISOTHERM, row([0.2], "limit"), row([0.2], 0.7))
    assert column(wb.load(report(REFRIGERANTS, pressures, vapours)), "y1") == [np.nan, 0.7]


def test_a_vapour_without_its_temperature_does_not_borrow_one(report):
    temperatures = equilibrium(prop(BOILING), ISOBAR, row([0.2], 180))
    vapours = equilibrium(vapour(), ISOBAR, row([0.2], 0.7), row([0.4], 0.8), row([0.6], 0.9))
    data = wb.load(report(REFRIGERANTS, temperatures, vapours))
    assert data.rows[["T", "x1", "y1"]].to_numpy().tolist() == [[180, 0.2, 0.7]]
    assert "without a temperature: lines 4, 5" in said(data)


def test_every_flag_proposed_for_a_real_file_works(trial):
    path = trial / "thermoml" / "j.fluid.2006.10.021.xml"
    assert [len(wb.load(path, fluids).rows) for fluids in proposals(path)] == [3, 18, 22]


def test_saturated_phases_and_properties_of_neither(report):
    properties = prop(DENSITY) + prop(DENSITY, 2, "Gas") + prop("Surface tension liquid-gas, N/m", 3)
    saturated = data_set(properties, variable(T), row([300], 650, 0.77, 0.0177), phases=TWO_PHASES)
    sound = data_set(prop("Speed of sound, m/s"), AT_1_BAR, row([300], 1070))
    data = wb.load(report(HEXANE, saturated, sound))
    assert data.rows["phase"].tolist() == ["saturated liquid", "saturated vapour", "liquid"]
    assert (data.properties, codes(data)) == (["density", "sound_speed", "surface_tension"], [])
    assert (column(data, "density"), column(data, "P")) == ([650, 0.77, np.nan], [np.nan, np.nan, 1e5])


# The other measurements of a pair

PAIR, LIQUIDS = compound(1, "methanol") + compound(2, "hexane"), ("Liquid mixture 1", "Liquid mixture 2")
OF_A_LIQUID = constraint(P, 100) + variable(T) + variable(FRACTION, 2, of=2)


def of_pair(properties, conditions, *rows, phases=("Liquid",)):
    return data_set(properties, conditions, *rows, of=(1, 2), phases=phases)


def solubility(phase, of, *rows):
    return of_pair(prop(FRACTION, phase=LIQUIDS[phase], of=of), AT_1_BAR, *rows, phases=LIQUIDS)


@pytest.mark.parametrize("is_reversed", [False, True])
def test_every_measurement_of_a_pair_is_read_in_either_order(report, is_reversed):
    cloud = prop("Liquid-liquid equilibrium temperature, K", phase=LIQUIDS[0])
    three = [
        prop(PSAT, phase=LIQUIDS[0]),
        *(prop(FRACTION, i, one, of=1) for i, one in enumerate((*LIQUIDS, "Gas"), 2)),
    ]
    path = report(
        PAIR,
        solubility(0, 2, row([280], 0.125), row([290], 0.25)),
        solubility(1, 1, row([280], 0.0625), row([290], 0.125)),
        of_pair(cloud, variable(FRACTION, of=1, phase=LIQUIDS[0]), row([0.75], 305), phases=LIQUIDS),
        of_pair("".join(three), variable(T), row([300], 40, 0.25, 0.75, 0.5), phases=(*LIQUIDS, "Gas")),
        equilibrium(prop("Azeotropic temperature, K"), variable(P), row([101], 323), row([50], 305)),
        equilibrium(prop("Azeotropic composition: mole fraction", of=2), variable(P), row([101], 0.375)),
        of_pair(prop("Activity coefficient", of=2), OF_A_LIQUID, row([300, 0], 25)),
        of_pair(prop("Excess molar enthalpy (molar enthalpy of mixing), kJ/mol"), OF_A_LIQUID, row([320, 0.25], 0.6)),
        of_pair(prop("Excess molar heat capacity, J/K/mol"), OF_A_LIQUID, row([320, 0.25], 9)),
        equilibrium(prop("Critical temperature, K"), variable(FRACTION, of=1), row([0.25], 490)),
        equilibrium(prop("Critical pressure, kPa"), variable(FRACTION, of=1), row([0.25], 4300)),
    )
    data = wb.load(path, "hexane,methanol" if is_reversed else None).ordered_as(["methanol", "hexane"])
    rows = data.rows.drop(columns=["file", "line", "source", "kind"]).to_dict("records")
    assert [{name: value for name, value in one.items() if value == value} for one in rows] == [
        {"measurement": "lle", "T": 280, "P": 1e5, "x1_alpha": 0.0625, "x1_beta": 0.875},
        {"measurement": "lle", "T": 290, "P": 1e5, "x1_alpha": 0.125, "x1_beta": 0.75},
        {"measurement": "lle", "T": 305, "x1": 0.75},
        {"measurement": "vlle", "T": 300, "P": 4e4, "x1_alpha": 0.25, "x1_beta": 0.75, "y1": 0.5},
        {"measurement": "azeotrope", "T": 323, "P": 1.01e5, "x1": 0.625},
        {"measurement": "activity_coefficient", "T": 300, "P": 1e5, "x1": 1, "gamma2": 25},
        {"measurement": "excess_enthalpy", "T": 320, "P": 1e5, "x1": 0.75, "excess_enthalpy": 600},
        {"measurement": "excess_cp", "T": 320, "P": 1e5, "x1": 0.75, "excess_cp": 9},
        {"measurement": "critical", "T": 490, "P": 4.3e6, "x1": 0.25},
    ]
    assert "incomplete rows of azeotrope" in " ".join(notice.message for notice in data.warnings)


def test_two_data_sets_that_both_call_their_liquid_the_first_are_on_either_branch(report):
    rows = wb.load(report(PAIR, solubility(0, 2, row([280], 0.125)), solubility(0, 1, row([280], 0.0625)))).rows
    assert rows["x1"].tolist() == [0.875, 0.0625]


def test_heats_of_mixing_beside_pure_fluids_are_read_once_the_pair_is_named(trial):
    path = trial / "mixtures" / "j.tca.2007.04.012.xml"
    data = wb.load(path)
    assert "excess_enthalpy" not in data.rows
    assert '--fluids "2,2,2-trifluoroethanol,water"' in " ".join(notice.message for notice in data.warnings)
    assert wb.fit(path, fluids="2,2,2-trifluoroethanol,water").property == "excess_enthalpy"
    assert wb.fit(path, fluids="2,2,2-trifluoroethanol,water", property="density").liquid_mixture


def liquid_mixture(label, *values):
    rows = [row([x1], value) for x1, value in zip((0.25, 0.5, 0.75), values, strict=True)]
    return data_set(prop(label), constraint(T, 300) + variable(FRACTION, of=1), *rows, of=(1, 2))


@pytest.mark.parametrize(
    ("label", "name"), [(DENSITY, "density"), ("Refractive index (Na D-line)", "refractive_index")]
)
def test_a_liquid_mixture_gets_the_pure_liquids_at_its_states(report, label, name):
    conditions = variable(T) + variable(P, 2)
    first = data_set(prop(label), conditions, row([300, 100], 1), row([350, 100], 8), row([300, 9000], 9))
    second = data_set(prop(label), conditions, row([300, 100], 5), of=[2])
    path = report(HEXANE, compound(2, "octane"), first, second, liquid_mixture(label, 4, 3, 2))
    rows = wb.load(path, "octane,hexane").rows.sort_values("x1")
    assert (rows["x1"].tolist(), rows[name].tolist()) == ([0, 0.25, 0.5, 0.75, 1], [1, 2, 3, 4, 5])


def test_an_unknown_liquid_has_the_molar_mass_of_its_formula(report):
    salt = compound(1, "a new salt", more=tag("sFormulaMolec", "C8H15BF4N2"))
    data = wb.load(report(salt, compound(2, "water"), liquid_mixture(DENSITY, 1150, 1180, 1190)))
    assert pytest.approx(0.22602, rel=1e-4) == data.pair(as_liquids=True)[0].M

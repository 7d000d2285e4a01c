"""A pure fluid's parameters in PC-SAFT or a cubic, from several properties; and their way into mixtures and exports."""

import json
import multiprocessing

import feos
import numpy as np
import pandas as pd
import pytest
import si_units as si
from support import codes, refused
from thermo import PRTranslatedConsistent

import workbench as wb

PROPANE, METHANOL = (2.002, 3.6184e-10, 208.11), (1.5255, 3.23e-10, 188.9, 0.035176, 2899.5)
TWU_AND_SHIFT = (0.145, 0.862, 2.31, -4.0)
BOILING, DENSITY = "vapour_pressure [Pa]", "density [mol/m3]"


def equation_of(parameters):
    m, sigma, epsilon_k, *sites = parameters
    own = {"association_sites": [{"na": 1, "nb": 1, "kappa_ab": sites[0], "epsilon_k_ab": sites[1]}]} if sites else {}
    record = feos.PureRecord(feos.Identifier(name="it"), 44.0, m=m, sigma=1e10 * sigma, epsilon_k=epsilon_k, **own)
    return feos.EquationOfState.pcsaft(feos.Parameters.new_pure(record))


def generated(parameters=PROPANE, noise=0.0, seed=0, n=12):
    """Vapour pressures, and densities of the compressed liquid, by FeOs's own solvers."""
    equation, rng = equation_of(parameters), np.random.default_rng(seed)
    T = np.linspace(0.5, 0.9, n) * (feos.State.critical_point(equation).temperature / si.KELVIN)
    P = feos.Property.vapor_pressure(equation, T[:, None])[0] * (1 + noise * rng.normal(size=n))
    density = 1e3 * feos.Property.liquid_density(equation, np.c_[T, np.full(n, 2e7)])[0]
    liquid = {"T [K]": T, "P [Pa]": 2e7, DENSITY: density * (1 + noise / 2 * rng.normal(size=n))}
    return [pd.DataFrame({"T [K]": T, BOILING: P}), pd.DataFrame(liquid)]


def values(fit):
    return [parameter.value for parameter in fit.parameters.values()]


@pytest.fixture(scope="module")
def fit():
    return wb.fit(generated(noise=0.002), "pc-saft", fluids="propane", name="propane")


@pytest.fixture(scope="module")
def cubic():
    """Of rows that thermo's translated Peng-Robinson gives."""
    fluid, T = wb.Fluid.named("propane"), np.linspace(200, 340, 10)
    constants = {"Tc": fluid.Tc, "Pc": fluid.Pc, "omega": fluid.omega, "alpha_coeffs": TWU_AND_SHIFT[:3]}
    states = [PRTranslatedConsistent(**constants, c=1e-6 * TWU_AND_SHIFT[3], T=one, P=1e7) for one in T]
    boiling = pd.DataFrame({"T [K]": T, BOILING: [one.Psat(one.T, polish=True) for one in states]})
    liquid = pd.DataFrame({"T [K]": T, "P [Pa]": 1e7, DENSITY: [1 / one.V_l for one in states]})
    return wb.fit([boiling, liquid], "pr+twu+volume-shift", fluids="propane", name="cubic")


@pytest.mark.parametrize(
    ("fluid", "model", "parameters"),
    [
        ("propane", "pc-saft", PROPANE),
        ("methanol", "pc-saft+2b", METHANOL),
        ("my new oil", "pc-saft", (12.0, 4.1e-10, 270.0)),
    ],
)
def test_known_parameters_are_recovered_with_no_guess(fluid, model, parameters):
    found = wb.fit(generated(parameters), model, fluids=fluid)
    assert values(found) == pytest.approx(parameters, rel=1e-5)
    assert found.fluids[0].pc_saft == tuple(values(found))
    assert found.derived["Tc"].value == pytest.approx(
        feos.State.critical_point(equation_of(parameters)).temperature / si.KELVIN, rel=1e-5
    )


def test_the_intervals_hold_the_true_values():
    fits = [wb.fit(generated(noise=0.002, seed=seed), "pc-saft", fluids="propane") for seed in range(40)]
    misses = np.array(
        [
            [(one.value - true) / one.stderr for one, true in zip(fit.parameters.values(), PROPANE, strict=True)]
            for fit in fits
        ]
    )
    assert misses.std(0) == pytest.approx([1, 1, 1], abs=0.3)  # forty samples tell a deviation to 0.11


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
def test_other_errors_agree_with_the_covariance(fit, method):
    other = wb.fit(generated(noise=0.002), "pc-saft", fluids="propane", uncertainty=method, samples=200)
    widths = [[np.ptp(one.interval) for one in own.parameters.values()] for own in (fit, other)]
    assert widths[1] == pytest.approx(widths[0], rel=0.35)


def test_each_fit_of_measured_rows_is_as_good_as_the_reference(trial):
    for known in pd.read_csv(trial.parent / "reference" / "pure-fits.csv").fillna("").itertuples():
        files = [trial / "pure" / known.set / name for name in ("vapour-pressure.csv", "density.csv")]
        found = wb.fit(files, "pc-saft+2b" if known.sites else "pc-saft")
        misses = sum(one.aad_percent for one in found.statistics.deviations.values())
        assert misses < 1.2 * (known.aad_P_percent + known.aad_density_percent), known.set
        if known.set == "propane":
            assert values(found) == pytest.approx(PROPANE, rel=0.02)


def test_speed_of_sound_and_latent_heat_join_and_a_saturated_vapour_is_only_scored():
    table = wb.table("pc-saft", "propane", T=np.linspace(200, 340, 6), phase="saturated")
    found = wb.fit(table, "pc-saft")
    assert list(found.scales) == ["vapour_pressure", "density", "sound_speed", "latent_heat"]
    assert values(found) == pytest.approx(PROPANE, rel=1e-6)
    assert found.statistics.left_out["density"].n == 6
    assert "skipped" in codes(found)
    assert list(wb.fit(table, "pc-saft", weights={"sound_speed": 0, "latent heat": 0}).scales) == [
        "vapour_pressure",
        "density",
    ]


def test_it_says_when_the_rows_do_not_determine_the_parameters(fit):
    boiling, liquid = generated(noise=0.002)
    assert "not-determined" not in codes(fit)
    assert "no liquid densities" in wb.fit(boiling, "pc-saft", fluids="propane").warnings[0].message
    assert "no vapour pressures" in wb.fit(liquid, "pc-saft", fluids="propane").warnings[0].message
    assert "not-determined" not in codes(wb.fit(boiling, "pc-saft", fluids="propane", fix={"sigma": PROPANE[1]}))
    assert "not-determined" in codes(wb.fit([boiling, liquid], "pc-saft+2b", fluids="propane"))


def test_the_summary_has_the_correlations_and_both_critical_points(fit):
    assert "strongly correlated (m with " in str(fit)
    assert f"critical point is at {fit.derived['Tc'].value:.1f} K" in str(fit)
    assert "The known one is at 369.9 K" in str(fit)
    assert "$P$C" not in wb.export(fit, "latex")


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"fix": {"sigma": 3.6}}, "sigma = 3.6 m is not between"),
        ({"fix": {"k12": 0.1}}, "no such parameter"),
        ({"degree": 2}, "is for a correlation"),
        ({"model": ["pc-saft", "antoine"]}, "ranked only with others that are"),
        ({"property": "viscosity"}, "is fitted to any of"),
        ({"fluids": None}, "no fluid's name"),
    ],
)
def test_a_slip_is_refused(options, cure):
    with refused(cure):
        wb.fit(generated(), **{"model": "pc-saft", "fluids": "propane"} | options)


def test_a_saved_fit_gives_tables_comparisons_figures_and_a_refit(fit, tmp_path):
    saved = fit.save(tmp_path / "propane.json")
    table = wb.table(saved, T=[250, 300], phase="saturated liquid")
    true = feos.Property.vapor_pressure(equation_of(PROPANE), np.array([[250.0], [300.0]]))[0] / 1e6
    assert (abs(table["vapour_pressure [MPa]"] - true) < 3 * table["u(vapour_pressure) [MPa]"]).all()
    assert not table.filter(regex=r"^u\(cp").size
    assert wb.compare(generated(), saved, fluids="propane", tolerance=0.3).passed
    wb.write_report(wb.read_result(saved), tmp_path / "report", baseline="pr")
    assert {"fit.png", "density-fit.png", "density-deviations.png"} <= {
        path.name for path in (tmp_path / "report").iterdir()
    }
    assert values(wb.fit(generated(), like=saved)) == pytest.approx(PROPANE, rel=1e-6)
    with refused("For a mixture, give it with"):
        wb.compare("kleiber-1994", saved)

    edited = json.loads(saved.read_text("utf-8"))
    edited["parameters"]["m"]["value"] = 3
    saved.write_text(json.dumps(edited), "utf-8")
    with refused("damaged: its parameters differ"):
        wb.read_result(saved)


def test_a_forked_process_can_fit_after_its_parent_has(fit):
    """FeOs's threads do not outlive a fork."""
    if "fork" not in multiprocessing.get_all_start_methods():
        pytest.skip("needs fork")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        child = pool.apply_async(wb.fit, [generated(), "pc-saft"], {"fluids": "propane"}).get(timeout=120)
    assert values(child) == pytest.approx(PROPANE, rel=1e-6)


def loaded_in_feos(fits, names, tmp_path, **options):
    exported = json.loads(wb.export(fits, "feos", **options))
    files = exported if isinstance(exported, dict) else {"pure": exported}
    for name, records in files.items():
        (tmp_path / name).write_text(json.dumps(records), "utf-8")
    return feos.EquationOfState.pcsaft(feos.Parameters.from_json(names, *(str(tmp_path / name) for name in files)))


def test_the_export_of_pure_fluids_gives_our_values_in_feos_and_reads_back(fit, tmp_path):
    methanol = wb.fit(generated(METHANOL, noise=0.002), "pc-saft+2b", fluids="methanol")
    for one in (fit, methanol):
        equation, ours = (
            loaded_in_feos([fit, methanol], [one.fluids[0].name], tmp_path),
            wb.table(one, T=300, phase="saturated liquid"),
        )
        liquid = feos.PhaseEquilibrium.pure(equation, 300 * si.KELVIN).liquid
        assert ours.iloc[0]["vapour_pressure [MPa]"] == pytest.approx(liquid.pressure() / si.PASCAL / 1e6, rel=1e-6)
        assert ours.iloc[0]["density (saturated liquid) [kg/m3]"] == pytest.approx(
            liquid.mass_density() * si.METER**3 / si.KILOGRAM, rel=1e-9
        )
    assert wb.load("kleiber-1994", constants=tmp_path / "pure").constants[1].pc_saft == pytest.approx(values(methanol))


def pair_rows(k12):
    """Of propane + hexane, by FeOs's own solver."""
    records = [
        feos.PureRecord(feos.Identifier(name=str(m)), 1.0, m=m, sigma=s, epsilon_k=e)
        for m, s, e in [(2.002, 3.6184, 208.11), (3.0576, 3.7983, 236.77)]
    ]
    rows = []
    for T in (300, 350):
        equation = feos.EquationOfState.pcsaft(feos.Parameters.new_binary(records, k_ij=k12(T)))
        for x1 in (0.1, 0.3, 0.5, 0.7, 0.9):
            vapour = feos.PhaseEquilibrium.bubble_point(equation, T * si.KELVIN, x1).vapor
            rows.append([T, vapour.pressure() / si.PASCAL, x1, vapour.molefracs[0]])
    return pd.DataFrame(rows, columns=["T [K]", "P [Pa]", "x1", "y1"])


@pytest.mark.parametrize("objective", ["x", "pressure", "temperature"])
def test_a_pairs_k12_is_recovered(objective):
    found = wb.fit(pair_rows(lambda T: 0.03), "pc-saft", fluids="propane,hexane", objective=objective)
    assert values(found) == pytest.approx([0.03], abs=1e-6)


def test_a_pairs_export_gives_our_values_in_feos(fit, tmp_path):
    rows = pair_rows(lambda T: 0.03 + 2e-4 * (T - 325))
    found = wb.fit(rows, "pc-saft", fluids="propane,hexane", temperature_dependent=True)
    assert values(found) == pytest.approx([0.03, 2e-4], rel=1e-4)

    found = wb.fit(rows, "pc-saft", fluids="propane,hexane", temperature_dependent=True, constants=fit)
    assert found.fluids[0].pc_saft == tuple(values(fit))
    equation = loaded_in_feos(found, ["propane", "hexane"], tmp_path, T=300)
    theirs = feos.PhaseEquilibrium.bubble_point(equation, 300 * si.KELVIN, 0.1).vapor.pressure() / si.PASCAL
    assert found.points["P_calculated"][0] == pytest.approx(theirs, rel=1e-7)


def test_heats_of_mixing_give_k12():
    """hE = h − Σ xᵢhᵢ, from FeOs's residual enthalpies."""
    records = [
        feos.PureRecord(feos.Identifier(name=str(m)), 1.0, m=m, sigma=s, epsilon_k=e)
        for m, s, e in [(2.4653, 3.6478, 287.35), (3.0576, 3.7983, 236.77)]
    ]
    equation = feos.EquationOfState.pcsaft(feos.Parameters.new_binary(records, k_ij=0.015))

    def enthalpy(x1):
        state = feos.State(
            equation, 300 * si.KELVIN, pressure=1e5 * si.PASCAL, composition=x1, density_initialization="liquid"
        )
        return state.molar_enthalpy(feos.Contributions.Residual) * si.MOL / si.JOULE

    rows = [[300, 1e5, x, enthalpy(x) - x * enthalpy(1.0) - (1 - x) * enthalpy(0.0)] for x in (0.2, 0.4, 0.6, 0.8)]
    found = wb.fit(
        pd.DataFrame(rows, columns=["T [K]", "P [Pa]", "x1", "hE [J/mol]"]), "pc-saft", fluids="benzene,hexane"
    )
    assert values(found) == pytest.approx([0.015], abs=1e-6)


def test_it_is_a_candidate_of_auto_only_where_both_fluids_have_parameters():
    assert wb.fit(pair_rows(lambda T: 0.03), "auto", fluids="propane,hexane").model == "pc-saft"
    assert not [one for one in wb.fit("proust-1979", "auto").ranking if "saft" in one.label]


def test_a_new_fluid_goes_from_its_own_fit_into_a_mixture():
    new = wb.fit(generated((3.0576, 3.7983e-10, 236.77)), "pc-saft", fluids="my new oil")
    found = wb.fit(pair_rows(lambda T: 0.03), "pc-saft", fluids=["propane", "my new oil"], constants=new)
    assert values(found) == pytest.approx([0.03], abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "name,m,sigma [Å],epsilon_k [K]\nR134a,3.2,3.03,170.7\n",
        "name;M [g/mol];epsilon_k;σ [nm];m [-];kappa_ab;epsilon_k_ab\nR134a;102,03;170,7;0,303;3,2;0;0\n",
        "name,Tc [K],Pc [MPa],omega,m,sigma [m],epsilon_k\nR134a,374.2,4.059,0.327,3.2,3.03e-10,170.7\n",
    ],
)
def test_parameters_are_read_from_a_table_of_constants(file, text):
    assert wb.load("kleiber-1994", constants=file(text)).constants[0].pc_saft == pytest.approx((3.2, 3.03e-10, 170.7))


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("name,M,sigma [Å],epsilon_k\nR134a,102,4.7,300\n", "column M has no unit"),
        ("name,m,sigma,epsilon_k\nR134a,3.2,3.03,170.7\n", "line 2: column sigma has no unit"),
        ("name,m,sigma [m],epsilon_k\nR134a,3.2,3.03,170.7\n", "line 2: R134a: sigma = 3.03 m is not between"),
        ("name,m,sigma [Å],epsilon_k,kappa_ab\nR134a,3.2,3.03,170.7,0.01\n", "line 2 lacks epsilon_k_ab"),
        (
            '[{"identifier": {"name": "acetone"}, "molarweight": 58, "m": 3, "sigma": 3, "epsilon_k": 233, "mu": 3}]',
            "record 1 has mu",
        ),
        ('[{"identifier": {"name": "acetone"}, "molarweight": 58}]', "record 1 is no PC-SAFT record"),
    ],
)
def test_unsound_parameters_are_refused(file, text, cure):
    with refused(cure):
        wb.load("kleiber-1994", constants=file(text))


def test_twus_alpha_and_the_shift_are_recovered_together(cubic):
    assert values(cubic) == pytest.approx(TWU_AND_SHIFT, rel=1e-4)
    exec(wb.export(cubic, "thermo"), names := {})
    boiling, liquid = cubic.points.iloc[0], cubic.points.iloc[-1]
    assert names["vapour_pressure"](boiling["T"]) == pytest.approx(boiling["vapour_pressure_calculated"], rel=1e-8)
    assert 1 / names["state"](liquid["T"], liquid["P"]).V_l == pytest.approx(liquid["density_calculated"], rel=1e-8)


def test_they_serve_a_pair_and_its_exports_but_no_other_cubic(cubic):
    pair = wb.fit("kleiber-1994", "pr+twu+volume-shift", constants=cubic)
    assert (*pair.fluids[1].twu, 1e6 * pair.fluids[1].volume_shift) == pytest.approx(values(cubic))
    assert "volume_shift(propane),-4" in wb.export(pair, "csv").replace("-3.9999", "-4")
    exec(wb.export(pair, "thermo"), names := {})
    ours = wb.table(pair, z=[0.4, 0.6], T=260, P=5e6, property="density").filter(regex="^density").iloc[0, 0]
    assert names["flasher"].flash(T=260, P=5e6, zs=[0.4, 0.6]).rho_mass() == pytest.approx(ours, rel=1e-7)
    with refused("volume shift of propane was fitted for pr"):
        wb.table("srk+volume-shift", "propane", T=250, P=1e7, constants=cubic)

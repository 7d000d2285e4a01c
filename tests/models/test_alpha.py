"""What users give for a pure fluid: α parameters in a table, fits of α, and saved fits as constants."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import REFERENCE

import workbench as wb
from workbench import models
from workbench.readers.constants import read_constants
from workbench.results import values_of

R32 = wb.Fluid.named("R32")
TWU, MC = (0.3483, 0.8592, 2.3103), (0.822, -0.402, 0.424)
T = np.linspace(200, 345, 20)
BINARY = "kleiber-1994"


def pressures(model="pr+twu", noise=0.0, fluid=R32, T=T, twu=TWU):
    P = models.named(model).cubic.saturation(replace(fluid, twu=twu, mathias_copeman=MC), T)[0]
    P = P * (1 + noise * np.random.default_rng(1).normal(size=len(T)))
    return pd.DataFrame({"T [K]": T, "Psat [Pa]": P})


def table(tmp_path, text, name="own.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def messages(fit, code):
    return " ".join(notice.message for notice in fit.warnings if notice.code == code)


def is_sound(twu):
    L, M, N = twu
    Tr = np.linspace(0.1, 5, 2000)
    alpha = Tr ** (N * (M - 1)) * np.exp(L * (1 - Tr ** (N * M)))
    return (np.diff(alpha) <= 0).all() and (np.diff(alpha, 2) >= -1e-15).all()


@pytest.fixture(scope="module")
def first():
    return wb.fit(BINARY, "pr").fluids[0]


def fit_of(fluid, model):
    rows = pressures(noise=1e-4, fluid=fluid, T=fluid.Tc * np.linspace(0.55, 0.95, 15))
    return wb.fit(rows, model, fluids=fluid.name, name="psat")


def test_a_table_gives_alpha_parameters():
    fluid = read_constants(REFERENCE / "alpha-constants.csv")[0]
    assert (fluid.Tc, fluid.twu, fluid.mathias_copeman) == (351.26, TWU, MC)


def test_a_known_fluid_needs_only_its_parameters(tmp_path):
    (fluid,) = read_constants(table(tmp_path, "name,uniquac_r,uniquac_q\nR32,1.4,1.3\n"))
    assert replace(fluid, notes=()) == replace(R32, r=1.4, q=1.3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,twu_L,twu_M,twu_N\nR32,0.3,,2\n", "line 2: R32 lacks twu_M"),
        ("name,mc_c1\nR32,0.3\n", "lacks mc_c2 and mc_c3"),
        ("name,uniquac_r,uniquac_q\nR32,-1,1\n", "line 2.*positive"),
        ("name,twu_L,twu_M,twu_N\nmy oil,0.3,0.8,2\n", "line 2.*needs Tc"),
        ("name,Tc [K],uniquac_r,uniquac_q\nR32,350,1,1\n", "needs Tc, Pc"),
    ],
)
def test_an_incomplete_row_is_refused(tmp_path, text, message):
    with pytest.raises(wb.InputError, match=message):
        read_constants(table(tmp_path, text))


@pytest.mark.parametrize("model", ["pr+twu", "srk+twu", "pr+mathias-copeman", "srk+mathias-copeman", "vdw+twu"])
def test_alpha_is_recovered_and_exported(model):
    rows = pressures(model, T=np.r_[140, T, R32.Tc - 0.01])
    rows.loc[len(rows)] = R32.Tc, R32.Pc
    fit = wb.fit(rows, model, fluids="R32", force=True)
    assert list(values_of(fit).values()) == pytest.approx(TWU if "twu" in model else MC, rel=1e-5)
    names = {}
    exec(wb.export(fit, "python"), names)
    assert names["vapour_pressure"](rows["T [K]"].to_numpy()) == pytest.approx(rows["Psat [Pa]"], rel=1e-7)


def test_the_intervals_agree_and_hold_the_truth():
    rows = pressures(noise=1e-4)
    methods = "covariance", "profile", "bootstrap"
    ends = [wb.fit(rows, "pr+twu", fluids="R32", uncertainty=one).parameters["L"].interval for one in methods]
    assert all(low < TWU[0] < high for low, high in ends)
    assert ends[1] == pytest.approx(ends[0], abs=1e-4)
    assert 0.5 < np.ptp(ends[2]) / np.ptp(ends[0]) < 2  # the coldest row weighs much, and many draws lack it


@pytest.mark.parametrize("options", [{}, {"uncertainty": "profile"}, {"uncertainty": "bootstrap"}, {"loss": "huber"}])
@pytest.mark.parametrize("twu", [(0.2, 0.97, 4.0), (1.2, 1.1, 0.8)])
def test_twu_stays_convex_where_the_data_are_not(twu, options):
    assert not is_sound(twu)
    fit = wb.fit(pressures(twu=twu, noise=1e-4), "pr+twu", fluids="R32", force=True, **options)
    assert is_sound(fit.fluids[0].twu)
    assert fit.parameters["M"].status == "constrained"
    assert fit.parameters["L"].interval[0] < fit.parameters["L"].value < fit.parameters["L"].interval[1]
    assert "convex" in messages(fit, "on-bound")
    again = wb.table(fit, T=T).iloc[:, 1].to_numpy()
    calculated = fit.points["vapour_pressure_calculated"].to_numpy()
    assert again / again[0] == pytest.approx(calculated / calculated[0])


@pytest.mark.parametrize("fix", [{"M": 0.97}, {"N": 4.0}, {"L": 0.2}])
def test_twu_stays_convex_with_a_parameter_fixed(fix):
    fit = wb.fit(pressures(twu=(0.2, 0.97, 4.0)), "pr+twu", fluids="R32", fix=fix, force=True)
    assert is_sound(fit.fluids[0].twu)


def test_alpha_is_ranked_reported_and_compared(tmp_path):
    rows = pressures(noise=1e-4)
    fit = wb.fit(rows, ["antoine", "pr+twu"], fluids="R32")
    assert (fit.model, len(fit.ranking)) == ("pr+twu", 2)
    assert "Twu" in wb.write_report(fit, tmp_path / "report").read_text()
    assert wb.compare(rows, fit.save(tmp_path / "a.json")).comparisons[0].statistics.aad_percent < 0.02


def test_an_unsound_twu_is_warned_of(first):
    fit = wb.fit(BINARY, "pr+twu", constants=replace(first, twu=(0.2, 0.97, 4.0)))
    assert "not convex" in messages(fit, "doubtful-constants")


def test_a_saved_alpha_serves_its_own_cubic_only(first):
    saved = fit_of(first, "pr+twu")
    fit = wb.fit(BINARY, "pr+twu+l12", constants=saved)
    assert fit.fluids[0].twu == tuple(values_of(saved).values())
    assert "saved fit psat (AAD 0.0" in fit.fluids[0].notes[0]
    assert not messages(fit, "skipped")
    assert "does not use it" in messages(wb.fit(BINARY, "srk", constants=saved), "skipped")
    for options in ({"constants": saved}, {"like": fit}):
        with pytest.raises(wb.InputError, match=r"does not hold for srk\+twu"):
            wb.fit(BINARY, "srk+twu", **options)


def test_like_fits_alpha_anew_for_another_cubic():
    assert wb.fit(BINARY, "srk+twu", like=wb.fit(BINARY, "pr+twu")).fluids == wb.fit(BINARY, "srk+twu").fluids


@pytest.mark.parametrize("model", ["antoine", "wagner"])
def test_a_saved_correlation_gives_the_vapour_pressure(first, model):
    saved = fit_of(first, model)
    curve = wb.fit(BINARY, "nrtl", constants=[saved]).fluids[0].vapour_pressure
    curve = replace(curve, factors=())  # the isotherms have pure rows, which take precedence
    assert curve(saved.points["T"].to_numpy()) == pytest.approx(saved.points["vapour_pressure_calculated"])
    fit = wb.fit(BINARY, "srk+twu", constants=saved)
    assert "fitted to the vapour pressure from the saved fit psat" in fit.fluids[0].notes[-1]
    assert not messages(fit, "skipped")
    assert "not used" in messages(wb.fit(BINARY, "srk", constants=saved), "skipped")


def test_other_fits_and_conflicts_are_refused(first):
    with pytest.raises(wb.InputError, match="a fit of polynomial"):
        read_constants(fit_of(first, "polynomial"))
    with pytest.raises(wb.InputError, match="differ in Tc"):
        read_constants([fit_of(first, "pr+twu"), replace(first, Tc=first.Tc + 1)])


def test_constants_repeat_and_are_put_together(first, tmp_path, run):
    saved = fit_of(first, "antoine").save(tmp_path / "psat.json")
    sizes = table(tmp_path, f'name,uniquac_r,uniquac_q\n"{first.name}",2.1,2.0\n')
    flags = ["--model=nrtl", "--no-report", f"--constants={saved}", f"--constants={sizes}", f"--out={tmp_path}"]
    assert run("fit", BINARY, *flags).status == 0
    fit = wb.read_result(tmp_path / "fits" / f"{BINARY}.json")
    assert (fit.fluids[0].r, fit.fluids[0].vapour_pressure.form) == (2.1, "antoine")
    assert fit.read_with == ["--constants=psat.json", "--constants=own.csv"]

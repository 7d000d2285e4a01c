"""The spec holds what was asked for, and nothing that a fit chose."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
import typer
from support import ROOT, as_csv, codes, generated, k12

import workbench as wb
from workbench.cli.commands import app
from workbench.report.wording import command
from workbench.spec import CompareSpec, FitSpec

PAIR = ("R134a", "propane")


@pytest.mark.parametrize(("name", "spec"), [("fit", FitSpec), ("compare", CompareSpec)])
def test_every_field_has_its_flag(name, spec):
    flags = {flag.name for flag in typer.main.get_command(app).commands[name].params}
    assert spec.model_fields.keys() <= flags


def test_what_a_fit_chose_is_kept_apart():
    fit = wb.fit("kleiber-1994", temperature_dependent=True, loss="squares")
    assert json.loads(fit.to_json())["spec"] == {"data": ["kleiber-1994.csv"], "temperature_dependent": True}
    assert (fit.options.objective, fit.options.T_ref) == ("pressure", round(fit.points["T"].mean()))


def one_side_of_the_azeotrope():
    rows = generated([275], n=19, noise=1e-3, fluids=PAIR, k12=0.16)
    return rows[rows["x1"] > 0.6]


def as_release_two_saved_it(fit):
    return wb.FitResult.model_validate(
        {key: value for key, value in json.loads(fit.to_json()).items() if key != "spec"}
    )


@pytest.mark.parametrize("saved", [lambda fit: fit, as_release_two_saved_it], ids=["now", "before"])
def test_a_refit_does_not_force_a_chosen_objective_across_an_azeotrope(saved):
    earlier = wb.fit(one_side_of_the_azeotrope())
    assert earlier.objective == "x"
    refit, afresh = wb.fit("kleiber-1994", like=saved(earlier)), wb.fit("kleiber-1994")
    assert (refit.objective, k12(refit)) == ("pressure", k12(afresh))


def test_an_objective_that_was_asked_for_is_carried_through_refits():
    first = wb.fit(one_side_of_the_azeotrope(), objective="x")
    third = wb.fit("kleiber-1994", like=wb.fit(one_side_of_the_azeotrope(), "pr", like=first))
    assert (third.model, third.objective) == ("pr", "x")
    assert "objective-ill-defined" in codes(third)


def test_a_refit_keeps_the_winner_and_its_choices_but_another_model_makes_its_own():
    rows = generated((240, 265, 290), noise=1e-4, dk12_dT=1e-3, T_ref=265)
    chosen = wb.fit(rows, "auto")
    assert chosen.options.temperature_dependent
    refit = wb.fit(rows, like=chosen)
    assert (refit.model, refit.options) == (chosen.model, chosen.options)
    other = wb.fit(rows, "vdw", like=chosen)
    assert (other.options.temperature_dependent, other.objective) == (False, wb.fit(rows, "vdw").objective)


def test_a_refits_command_keeps_a_default_that_overrides_the_earlier_fit(run):
    Path("rows.csv").write_text(as_csv(generated(noise=0.01)))
    run("fit", "rows.csv", "--loss", "huber", "--no-report")
    first = run("fit", "rows.csv", "--like", "fits/rows.json", "--loss", "squares", "--json", "--no-report").out
    words = shlex.split(command(wb.read_result("fits/rows-refit.json")))
    assert run(*words[1:], "--json", "--no-report").out == first


def test_fit_compare_and_check_take_the_arguments_of_load(file):
    path = file("heat,P [bar],x1\n199.8,3.6,0.12\n199.8,5.3,0.24\n199.8,8.5,0.49\n")
    reading = {"fluids": "R14,R13", "columns": {"heat": "T [K]"}}
    assert wb.fit(path, **reading).spec.columns == wb.compare(path, "pr", **reading).spec.columns == reading["columns"]
    assert wb.check(path, **reading) == []
    with pytest.raises(wb.InputError, match=r"no option 'colums'\. Did you mean columns"):
        wb.compare(path, colums={})


def test_an_old_results_flags_become_its_spec():
    saved = json.loads((ROOT / "tests" / "saved" / "binary-ranked.json").read_bytes())
    saved["read_with"] = ["--column=p=1=P [bar]", "--sheet=a", "--sheet=b", "--T=25 °C", "--fluids=R14,R13"]
    saved["ranked_with"] += ["--degree=1,2", "--bounds=l12=0:", "--fix=a=1.5", "--temperature-dependent"]
    spec = wb.FitResult.model_validate(saved).spec
    assert (spec.columns, spec.sheet, spec.T, spec.fluids) == ({"p=1": "P [bar]"}, ["a", "b"], "25 °C", "R14,R13")
    assert (spec.degree, spec.bounds, spec.fix) == ([1, 2], {"l12": (0, None)}, {"a": 1.5})
    assert spec.temperature_dependent


def test_a_change_with_T_that_lost_the_ranking_is_not_carried_over():
    earlier = wb.fit("kleiber-1994", ["pr", "srk"], temperature_dependent=True)
    assert not earlier.options.temperature_dependent
    assert list(wb.fit("kleiber-1994", "pr", like=earlier).parameters) == ["k12"]


@pytest.mark.parametrize(
    "arguments",
    [{"u": pd.Series({"T": 0.02})}, {"phase": False}, {"model": False}, {"property": False}, {"property": "pressure"}],
    ids=str,
)
def test_odd_arguments_that_release_two_took(arguments):
    assert k12(wb.fit("proust-1979", **arguments)) == k12(wb.fit("proust-1979"))

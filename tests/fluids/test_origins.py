"""Where a fluid's α and vapour pressure came from is kept in fields. Notes are for people, and may be reworded."""

import json

import pytest
from support import generated

import workbench as wb

PAIRS = {("R32", "R125"): (240, 250), ("R32", "R134a"): (280, 300), ("R125", "R134a"): (260, 270)}


@pytest.fixture(scope="module")
def fits():
    """Each pair has other temperatures, and so finds another α for the fluids that it shares."""
    return [wb.fit(generated(T, fluids=pair, k12=0.0), "pr+twu") for pair, T in PAIRS.items()]


def saved(fit, change, path):
    content = json.loads(fit.to_json())
    for fluid in content["fluids"]:
        change(fluid)
    path.write_text(json.dumps(content))
    return path


def reword(fluid):
    fluid["notes"] = ["some other words"]


def as_release_two_saved_it(fluid):
    del fluid["origins"]
    if fluid["vapour_pressure"]:
        del fluid["vapour_pressure"]["origin"]


@pytest.mark.parametrize("change", [reword, as_release_two_saved_it])
def test_fits_make_the_same_blend(fits, change, tmp_path):
    assert fits[0].fluids[0].twu != fits[1].fluids[0].twu
    paths = [saved(fit, change, tmp_path / f"{i}.json") for i, fit in enumerate(fits)]
    assert [one.twu for one in wb.Blend.from_fits(paths).fluids] == [one.twu for one in wb.Blend.from_fits(fits).fluids]


@pytest.mark.parametrize("change", [reword, as_release_two_saved_it])
def test_the_users_alpha_is_refused_for_another_cubic(change, tmp_path):
    own = wb.fit(wb.table("wagner-table", "R13", T=range(200, 290, 10)), "pr+twu")
    with pytest.raises(wb.InputError, match=r"does not hold for srk\+twu"):
        wb.fit(generated(), "srk+twu", constants=saved(own, change, tmp_path / "alpha.json"))


@pytest.mark.parametrize(("model", "origin"), [("nrtl", "user"), ("pr+twu", "user's equation")])
def test_an_old_result_gets_its_origins_from_its_notes(model, origin, tmp_path):
    curve = wb.fit(wb.table("wagner-table", "R13", T=range(200, 300, 10)), "antoine")
    fit = wb.fit(generated(), model, constants=curve)
    first, second = wb.read_result(saved(fit, as_release_two_saved_it, tmp_path / "old.json")).fluids
    found = [one.origins.alphas[0].fitted_to if one.twu else one.vapour_pressure.origin for one in (first, second)]
    assert found == [origin, "library"]

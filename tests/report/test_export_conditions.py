"""What an export says of the conditions under which its parameters hold."""

import pytest

import workbench as wb


@pytest.mark.parametrize(
    ("model", "targets", "words"),
    [
        (
            "uniquac",
            ["python", "thermo", "latex", "csv"],
            "the r and q, the vapour pressures and the vapour model belong",
        ),
        ("nrtl+tsonopoulos", ["python", "latex", "csv"], "the vapour pressures and the vapour model belong"),
        ("pr+huron-vidal", ["python", "latex", "csv"], "weight NRTL by the covolumes"),
    ],
)
def test_every_export_states_the_conditions(model, targets, words):
    fit = wb.fit("kamihama-2012", model)
    assert [target for target in targets if words not in wb.export(fit, target).replace("$", "")] == []

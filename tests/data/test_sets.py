"""A job's data sets: one for each source and measurement, each with curves of its own."""

import json

MIXED = """# fluids: ethanol, water
T [K],P [kPa],x1,y1,source
323.15,20,0.1,0.45,A
359.6,101.3,0.1,0.44,B
323.15,26,0.3,0.59,A
354.7,101.3,0.3,0.58,B
333.15,44,0.5,0.66,A
333.15,46,0.7,0.75,A
352.9,101.3,0.5,0.65,B
"""
HEATS = "# fluids: water, ethanol\nT [K],x1,hE [J/mol],source\n298.15,0.8,-770,A\n298.15,0.5,-410,A\n"


def test_check_lists_each_set_with_its_own_curves(run, file):
    files = file(MIXED, "vle.csv"), file(HEATS, "heats.csv")
    sets = json.loads(run("check", *files, "--json").out)["sets"]
    assert [(one["source"], one["measurement"], one["n"], one["rows"]) for one in sets] == [
        ("A", "vle", 4, "2 isotherms"),
        ("B", "vle", 3, "1 isobar"),
        ("A", "excess_enthalpy", 2, "1 isotherm"),
    ]
    assert "7 rows of binary equilibrium and 2 rows of excess enthalpy" in run("check", *files).out

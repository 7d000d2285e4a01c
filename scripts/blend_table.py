"""Write data/blends.csv from CoolProp's predefined mixtures. Run by `make tables`."""

import re
from itertools import combinations
from pathlib import Path

import CoolProp
import pandas as pd
from CoolProp.CoolProp import AbstractState, apply_simple_mixing_rule, get_fluid_param_string, get_global_param_string

from workbench.fluids import name_for_cas

made_up = set()  # the pairs of CAS numbers that CoolProp lacks


def opened(name):
    """CoolProp shows a composition only once it has parameters for every pair, so any will do here."""
    while True:
        try:
            return AbstractState("HEOS", name)
        except ValueError as error:
            if not (pair := re.search(r"binary pair \[(.+),(.+)\]", str(error))):
                raise
            apply_simple_mixing_rule(pair[1], pair[2], "linear")
            made_up.add(frozenset(pair.groups()))


rows = []
for name in get_global_param_string("predefined_mixtures").split(","):
    if name.endswith(".mix"):
        state = opened(name)
        numbers = [get_fluid_param_string(one, "CAS") for one in state.fluid_names()]
        lacking = sum(frozenset(pair) in made_up for pair in combinations(numbers, 2))
        fractions = " ".join(f"{share:.12g}" for share in state.get_mole_fractions())
        rows.append(
            {
                "name": name.removesuffix(".mix").replace("Air", "air"),
                "fluids": ";".join(map(name_for_cas, numbers)),
                "z": fractions,
                "lacking pairs": lacking,
            }
        )

note = f"# note: The mixtures that CoolProp {CoolProp.__version__} defines: mole fractions, and the pairs it lacks.\n"
table = pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")
(Path(__file__).parents[1] / "data" / "blends.csv").write_text(note + table, "utf-8")

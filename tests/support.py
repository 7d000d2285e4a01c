"""Paths and generated rows for the tests. No generated row is a measurement."""

import re
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import workbench as wb

ROOT = Path(__file__).parents[1]
REFERENCE, INPUTS = ROOT / "tests" / "reference", ROOT / "tests" / "inputs"
FAULTS, FIELD = INPUTS / "faults", INPUTS / "field"
PAPER_CONSTANTS = ROOT / "data" / "takaishi-oguchi-constants.csv"


def codes(result):
    return [notice.code for notice in result.warnings]


def k12(result):
    return result.parameters["k12"]


def generated(temperatures=(255, 290), n=9, noise=0.0, seed=0, fluids=("R13", "R12"), **parameters):
    """Bubble points of a mixture with known parameters, with relative noise in P."""
    T, x = np.repeat(temperatures, n).astype(float), np.tile(np.linspace(0.1, 0.9, n), len(temperatures))
    state = wb.Mixture(fluids, **{"k12": 0.03} | parameters).bubble_pressure(T, x)
    P = state.P * (1 + noise * np.random.default_rng(seed).normal(size=len(T)))
    rows = pd.DataFrame({"T [K]": T, "P [Pa]": P, "x1": x, "y1": state.y1})
    rows.attrs = {"fluids": ", ".join(getattr(fluid, "name", fluid) for fluid in fluids), "kind": "computed"}
    return rows


def as_csv(rows):
    return "".join(f"# {key}: {value}\n" for key, value in rows.attrs.items()) + rows.to_csv(index=False)


@contextmanager
def refused(pattern):
    """Expects an input error whose message, as the command prints it with flags, has this pattern."""
    with pytest.raises(wb.InputError) as refusal:
        yield refusal
    assert re.search(pattern, refusal.value.message), refusal.value.message

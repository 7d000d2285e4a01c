"""Generated rows of R13 + R12 with a known k12. None of them is a measurement."""

import numpy as np
import pandas as pd

import workbench as wb

K12 = 0.03
MIXTURE = wb.Mixture(["R13", "R12"], model="srk", k12=K12)


def seventeen_states():
    return np.repeat([255.0, 290.0], [9, 8]), np.r_[np.linspace(0.1, 0.9, 9), np.linspace(0.1, 0.9, 8)]


def noisy_rows(T, x, seed, u_P=0.005, u_T=0.0, u_x=0.0, u_y=0.002, mixture=MIXTURE):
    rng, true = np.random.default_rng(seed), mixture.bubble_pressure(T, x)
    noise = rng.normal(size=(4, len(T)))
    columns = {"T [K]": T + u_T * noise[0], "P [Pa]": true.P * (1 + u_P * noise[1]), "x1": x + u_x * noise[2]}
    rows = pd.DataFrame(columns | {"y1": np.clip(true.y1 + u_y * noise[3], 0, 1)})
    rows.attrs = {"fluids": ", ".join(fluid.name for fluid in mixture.fluids), "kind": "computed"}
    return rows


def noisy_heats(mixture, seed, T=250.0, u=5.0):
    """Eight heats of mixing, each with an error of `u` J/mol."""
    x1 = np.linspace(0.1, 0.9, 8)
    noise = u * np.random.default_rng([seed, 1]).normal(size=len(x1))
    rows = pd.DataFrame({"T [K]": T, "x1": x1, "hE [J/mol]": mixture.excess_enthalpy(T, 2e6, x1) + noise})
    rows.attrs = {"fluids": ", ".join(fluid.name for fluid in mixture.fluids), "kind": "computed"}
    return rows

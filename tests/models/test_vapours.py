"""The virial vapour of an activity model, against the chemicals library."""

import numpy as np
import pytest
from chemicals import virial
from chemicals.volume import Yamada_Gunn

import workbench as wb
from workbench.models.activity import vapours
from workbench.quantities import R


@pytest.mark.parametrize("names", [("methanol", "decane"), ("propane", "toluene"), ("ammonia", "octane")])
@pytest.mark.parametrize("T", [300.0, 360.0])
def test_the_cross_virial_coefficient(names, T):
    """The fluids differ so much that B12 is far from the mean of B11 and B22."""
    fluids, y, P = [wb.Fluid.named(name) for name in names], [0.3, 0.7], 1e5
    Tcs, Pcs, omegas = ([getattr(fluid, name) for fluid in fluids] for name in ("Tc", "Pc", "omega"))
    Vcs = [Yamada_Gunn(Tc, Tc, Pc, omega) for Tc, Pc, omega in zip(Tcs, Pcs, omegas, strict=True)]
    Zcs = [Pc * Vc / (R * Tc) for Tc, Pc, Vc in zip(Tcs, Pcs, Vcs, strict=True)]
    Tc12, Vc12 = np.sqrt(np.prod(Tcs)), virial.Lee_Kesler_virial_CSP_Vcijs(Vcs)[0][1]
    B12 = virial.BVirial_Tsonopoulos(T, Tc12, np.mean(Zcs) * R * Tc12 / Vc12, np.mean(omegas))
    B11, B22 = (virial.BVirial_Tsonopoulos(T, *constants) for constants in zip(Tcs, Pcs, omegas, strict=True))
    assert abs(B12 / np.mean([B11, B22]) - 1) > 0.05

    # At P = Psat, only the cross term is left: ln Φ₁ = y₂² (2 B12 − B11 − B22) P/RT.
    expected = np.array([y[1] ** 2, y[0] ** 2]) * (2 * B12 - B11 - B22) * P / (R * T)
    assert vapours.virial(y, T, P, fluids, [P, P]) == pytest.approx(expected, rel=1e-9)

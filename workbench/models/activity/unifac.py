"""Modified UNIFAC (Dortmund): an excess Gibbs energy predicted from the fluids' groups.

The groups of each fluid and the published parameters are the thermo library's. The equation is written out here, since
the solvers need it as plain arithmetic on arrays.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from workbench.errors import NotApplicable
from workbench.fluids import Fluid
from workbench.fluids.fluid import is_registered
from workbench.models.interactions import single_sum


class _Groups(NamedTuple):
    """Of a mixture. i counts its fluids, and k and m all the subgroups that any of them has."""

    r: list[float]  # [i]: the fluid's volume
    areas: list[list[float]]  # [i][k]: the number of such groups in the fluid, times their area Q
    energies: list[list[tuple[float, float, float]]]  # [m][k]: a, b and c


def unifac(x: Sequence[Any], T: Any, fluids: Sequence[Fluid]) -> Any:
    """gE/RT, with Ψₘₖ = exp(−(aₘₖ + bₘₖ T + cₘₖ T²)/T). Weidlich and Gmehling (1987).

    The combinatorial part is Σ xᵢ (ln V′ᵢ + 5 qᵢ ln(Fᵢ/Vᵢ)), where V′ᵢ has r to the power 3/4. The residual part is
    UNIQUAC's for the mixture of the groups, less that for each pure fluid's groups.
    """
    r, areas, energies = _groups_of(tuple((fluid.name, fluid.cas) for fluid in fluids))
    q, damped = [sum(own) for own in areas], [size**0.75 for size in r]
    volume, area, damped_volume = single_sum(x, r), single_sum(x, q), single_sum(x, damped)
    combinatorial = [
        np.log(damped[i] / damped_volume) + 5 * q[i] * np.log(q[i] * volume / (r[i] * area)) for i in range(len(x))
    ]

    psi = [[np.exp(-(a / T + b + c * T)) for a, b, c in row] for row in energies]
    mixed_areas = [single_sum(x, of_group) for of_group in zip(*areas, strict=True)]
    residual = _of_groups(mixed_areas, psi) - single_sum(x, [_of_groups(own, psi) for own in areas])
    return single_sum(x, combinatorial) + residual


def _of_groups(areas: Sequence[Any], psi: Sequence[Sequence[Any]]) -> Any:
    """−Σ Aₖ ln Σ θₘ Ψₘₖ, where Aₖ is the area of the groups k, and θ are the shares of the whole area."""
    whole = sum(areas)
    return -single_sum(areas, [np.log(single_sum(areas, column) / whole) for column in zip(*psi, strict=True)])


@cache
def _groups_of(fluids: tuple[tuple[str, str | None], ...]) -> _Groups:
    """From each fluid's name and CAS number. thermo itself takes a missing parameter for zero, which we refuse."""
    from thermo import unifac as tables

    counts = []
    for name, cas in fluids:
        own = tables.UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC") if is_registered(cas) else {}
        if not own or not own.keys() <= tables.DOUFSG.keys():
            raise NotApplicable(f"UNIFAC's groups of {name} are not known. Fit a model such as nrtl instead.")
        counts.append(own)
    subgroups = {number: tables.DOUFSG[number] for own in counts for number in own}

    published: dict[tuple[int, int], Any] = {}
    for first, second in product(subgroups.values(), repeat=2):
        m, k = first.main_group_id, second.main_group_id
        published[m, k] = (0.0, 0.0, 0.0) if m == k else tables.DOUFIP2016.get(m, {}).get(k)
        if published[m, k] is None:
            raise NotApplicable(
                f"UNIFAC has no published parameters between the groups {first.main_group} and {second.main_group} of "
                f"{' + '.join(name for name, _ in fluids)}. Fit a model such as nrtl instead."
            )
    return _Groups(
        [sum(count * subgroups[number].R for number, count in own.items()) for own in counts],
        [[own.get(number, 0) * group.Q for number, group in subgroups.items()] for own in counts],
        [[published[m.main_group_id, k.main_group_id] for k in subgroups.values()] for m in subgroups.values()],
    )

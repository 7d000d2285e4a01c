"""From the parameters of each pair of fluids, or from their saved fits, to a blend's matrices."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from workbench import models
from workbench.equilibrium import mixture_model
from workbench.equilibrium.interface import uncorrected
from workbench.equilibrium.mixture import require_parameters
from workbench.equilibrium.multicomponent.equations import Matrices
from workbench.equilibrium.parameters import factor_matrices, matrices_at
from workbench.errors import InputError, NotApplicable
from workbench.fluids import Fluid, index_of, join_names, name_of
from workbench.fluids.fluid import without_its_pure_rows
from workbench.models.completion import is_found_by_us
from workbench.models.interactions import Matrix
from workbench.models.model import Model
from workbench.quantities import Array
from workbench.results import FitResult, Notice, fitted_rows, is_of_pair

Pairs = Mapping[tuple[str | Fluid, str | Fluid], Mapping[str, float]]

_ALIKE = 0.02  # in ln P: how far the vapour pressures that two fits found for one fluid may differ
_WORTH_SAYING = 1e-4


class _Pair(NamedTuple):
    first: int
    second: int
    values: dict[str, float]
    T_ref: float | None


class _Version(NamedTuple):
    """A fluid as one fit has it."""

    fluid: Fluid
    fit: FitResult


def matrices_of(model: Model, fluids: Sequence[Fluid], pairs: Pairs) -> Matrices:
    """Every pair must be there once, in either order."""
    found: dict[frozenset[int], _Pair] = {}
    for names, given in pairs.items():
        pair = _checked(model, fluids, names, given)
        if found.setdefault(frozenset(pair[:2]), pair) is not pair:
            raise InputError(f"The pair {' + '.join(map(name_of, names))} is given twice. Leave one out.")
    missing = [both for both in combinations(range(len(fluids)), 2) if frozenset(both) not in found]
    if missing and model.interactions:
        names_ = "; ".join(f"{fluids[i].name} + {fluids[j].name}" for i, j in missing)
        raise NotApplicable(
            f"{model.name} lacks the parameters of {names_}. Fit each pair, and give the fit with --pair. To take "
            "one as ideal, say so: fit it with --fix, or in Python give its values in `pairs`."
        )

    def at(T: Any) -> list[Matrix]:
        whole = [[[0.0] * len(fluids) for _ in fluids] for _ in model.interactions]
        for i, j, values, T_ref in found.values():
            if model.is_multifluid:
                own = factor_matrices(model.interactions, values)
            else:
                own = matrices_at(T, model.interactions, values, T_ref)
            for matrix, binary in zip(whole, own, strict=True):
                matrix[i][j], matrix[j][i] = binary[0][1], binary[1][0]
        return list(whole)

    return at


def _checked(model: Model, fluids: Sequence[Fluid], names: Any, given: Mapping[str, float]) -> _Pair:
    places = [] if isinstance(names, str) else [index_of(name, fluids) for name in names]
    first, second = (*places, None, None)[:2]
    if first is None or second is None or first == second or len(places) != 2:
        example = tuple(fluid.name for fluid in fluids[:2])
        raise InputError(f"{names!r} is no pair of the blend's fluids. Give two of them, as in {example!r}.")
    values = dict(given)
    T_ref = values.pop("T_ref", None)
    binary = mixture_model(model, [fluids[first], fluids[second]], T_ref, values)
    require_parameters(f"{model.name} of {fluids[first].name} + {fluids[second].name}", binary, list(values))
    return _Pair(first, second, uncorrected(binary) | values, T_ref)


def require_one_model(fits: Sequence[FitResult]) -> None:
    if not fits:
        raise InputError("A blend needs a saved fit of each pair of its fluids.")
    for fit in fits:
        if not is_of_pair(fit):
            raise InputError(f"{fit.name} is a fit of {fit.property}, not of a pair. Give a fit of binary equilibrium.")
        if fit.model != fits[0].model:
            raise InputError(
                f"{fits[0].name} is a fit of {fits[0].model}, and {fit.name} of {fit.model}. The pairs must share a "
                f"model: fit both with --model {fits[0].model}."
            )


def each_once(fluids: Sequence[Fluid]) -> list[Fluid]:
    """The first version of each fluid, in their order."""
    return [fluid for i, fluid in enumerate(fluids) if index_of(fluid, fluids) == i]


def shared_fluid(name: str | Fluid, fits: Sequence[FitResult]) -> tuple[Fluid | None, list[Notice]]:
    """A fluid as all the fits have it; None if none has.

    Each fit finds an α, or a vapour pressure, that suits its own temperatures. Of those, the one that suits all best
    is taken.
    """
    found = [_Version(fit.fluids[i], fit) for fit in fits if (i := index_of(name, fit.fluids)) is not None]
    if not found:
        return None, []
    model, first = models.named(fits[0].model), found[0]
    for version in found:
        if different := differing_constants(model, first.fluid, version.fluid):
            raise _conflict(first.fit, version.fit, f"{different[0]} of {version.fluid.name}")

    general = [_Version(without_its_pure_rows(fluid), fit) for fluid, fit in found]
    worst_misses = [max(_miss(model, one.fluid, other) for other in general) for one in general]
    best, miss = general[int(np.argmin(worst_misses))], min(worst_misses)
    farthest = max(found, key=lambda other: _miss(model, best.fluid, other))
    if miss > _ALIKE:
        raise _conflict(best.fit, farthest.fit, f"the vapour pressure of {first.fluid.name}, by {100 * miss:.1f} %")
    if all(version.fluid == first.fluid for version in found):
        return first.fluid, []

    moved = _miss(model, best.fluid, farthest)
    message = (
        f"The pairs found slightly different vapour pressures for {first.fluid.name}. That of {best.fit.name} is "
        f"taken, which moves the others' by up to {100 * moved:.2f} %."
    )
    return best.fluid, [Notice(code="assumed", message=message)] if moved > _WORTH_SAYING else []


def differing_constants(model: Model, first: Fluid, second: Fluid) -> list[str]:
    """The constants that the model uses, and in which two versions of a fluid differ for a reason of the user's."""
    if model.is_pc_saft:
        return [] if first.pc_saft == second.pc_saft else ["the PC-SAFT parameters"]
    numbers = [] if model.is_multifluid else ["Tc", "Pc", "omega"]
    if model.excess and model.excess.needs_sizes:
        numbers += ["r", "q"]
    different = [key for key in numbers if not np.isclose(getattr(first, key), getattr(second, key), rtol=1e-9, atol=0)]

    first, second = without_its_pure_rows(first), without_its_pure_rows(second)
    curve = _vapour_pressure_key(model)
    are_both_ours = is_found_by_us(model, first) and is_found_by_us(model, second)
    if curve and not are_both_ours and getattr(first, curve) != getattr(second, curve):
        different.append(curve)
    if model.is_shifted and first.volume_shift != second.volume_shift:
        different.append("the volume shift")
    return different


def _vapour_pressure_key(model: Model) -> str | None:
    """What gives a fluid its vapour pressure in this model, if that is more than Tc, Pc and ω."""
    if model.excess:
        return "vapour_pressure"
    return model.alpha.attribute if model.alpha else None


def _miss(model: Model, taken: Fluid, version: _Version) -> float:
    """The largest difference in ln P between two versions of a fluid, at the temperatures of the second's fit."""
    own, fit = version
    T = np.unique(fitted_rows(fit)["T"])

    def ln_P(fluid: Fluid) -> Array:
        if model.cubic:
            return np.log(model.cubic.saturation(fluid, T)[0])
        return fluid.vapour_pressure.ln_P(T) if model.excess and fluid.vapour_pressure else np.zeros_like(T)

    return float(np.nan_to_num(abs(ln_P(taken) - ln_P(own))).max())


def _conflict(first: FitResult, second: FitResult, what: str) -> InputError:
    return InputError(
        f"{first.name} and {second.name} differ in {what}, and parameters hold only with their own constants. "
        f"Fit {join_names((fluid.name for fluid in second.fluids), ' + ')} again, with --constants "
        f"fits/{first.name}.json, and likewise any other pair that shares a fluid with that fit."
    )

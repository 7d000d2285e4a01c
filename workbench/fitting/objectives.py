"""What a fit minimises: residuals, and their derivatives by the parameters.

A parameter may be a column of values. The residuals then have one row for each, which is how the bootstrap and
cross-validation run all their refits at once.
"""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from workbench.quantities import Array, Values


class Evaluation(NamedTuple):
    residuals: Array
    jacobian: Array  # its last axis runs over the parameters
    ok: Array


class Objective(Protocol):
    name: str
    parameters: Mapping[str, str]  # name → unit
    owners: Array  # the row of each residual

    def __call__(self, values: Mapping[str, Values]) -> Evaluation: ...

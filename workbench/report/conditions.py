"""What must go with a fit's parameters into another program, for them to give the fitted values there."""

from workbench import models
from workbench.results import FitResult, is_of_pair


def conditions_of(fit: FitResult) -> list[str]:
    """Sentences in plain ASCII, with none of the user's own text."""
    model = models.named(fit.model)
    if not is_of_pair(fit):
        return []
    if model.excess:
        sizes = "the r and q, " if model.excess.needs_sizes else ""
        return [
            f"Here {sizes}the vapour pressures and the vapour model belong to the parameters.",
            "With a simulator's own, the parameters give other pressures.",
        ]
    if model.rule.name == "huron-vidal":
        return [
            "This mixing rule has plain NRTL. Huron and Vidal, and some simulators, weight NRTL by the covolumes b.",
            "The parameters do not hold in that form.",
        ]
    return []

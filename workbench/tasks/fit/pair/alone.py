"""What each measurement lost by being joined: the same model is refitted to it alone, from the joint optimum."""

from dataclasses import replace

from workbench.measurements.joint import pair_measurements
from workbench.regression.fit import Fit, part_of
from workbench.regression.optimiser import by_damped_steps
from workbench.regression.problem import weights_of
from workbench.results import Deviations

_STEPS = 20


def deviations_alone(fit: Fit) -> dict[str, dict[str, Deviations]]:
    """By measurement, but not for one with so few values that the model could meet them all."""
    measurements, found = pair_measurements(fit.rows), {}
    for measurement in measurements if len(measurements) > 1 and len(fit.theta) else ():
        part = part_of(fit, measurement.name)
        if len(part.problem.objective.row_of_residual) > len(fit.theta):
            problem = replace(part.problem, weights=weights_of(part.problem.objective, part.rows))
            refitted = replace(part, theta=by_damped_steps(problem, fit.theta, _STEPS))
            found[measurement.name] = measurement.mean_deviations(refitted)
    return found

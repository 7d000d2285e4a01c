"""What a fit's report leads with: how good the fit is, and why this model was chosen."""

from workbench.data.rows import column_of
from workbench.data.sets import is_mostly_isobaric
from workbench.figures.table import rounded
from workbench.measurements import split_result
from workbench.measurements.vle import VLE
from workbench.measurements.vle.vapour_checks import Trace, trace_in_vapour
from workbench.quantities import GAMMAS, QUANTITIES, TWO_LIQUIDS
from workbench.report.measures import in_own_measure
from workbench.report.wording import listed, per_mass
from workbench.results import FitResult, fitted_rows
from workbench.tasks.fit.pair.extrapolation import SAFER


def finding(fit: FitResult) -> list[str]:
    return [_how_good(fit), *_why_chosen(fit)]


def judged_quantities(fit: FitResult) -> list[str]:
    """Those that say most about the fit, the chief one first: T for isobars, and x only where it was fitted."""
    names = []
    for measurement, own in split_result(fit).items():
        rows = fitted_rows(own)
        if measurement.name == VLE.name and len(rows):
            names += ["x1"] if fit.objective == "x" else []
            names += ["P", "y1"]
            if is_mostly_isobaric(rows) or fit.objective == "temperature":
                names.insert(0, "T")
        elif len(rows):
            names += measurement.judged_by(rows) or [fit.property]
    return [name for name in dict.fromkeys(names) if name in fit.statistics.deviations]


def trace_of(fit: FitResult) -> Trace | None:
    rows = fitted_rows(fit)
    with_x = rows[rows["x1"].notna()] if "x1" in rows else rows
    return trace_in_vapour(column_of(with_x, "y1_calculated"), column_of(with_x, "y1"))


def _how_good(fit: FitResult) -> str:
    misses = []
    for name in judged_quantities(fit):
        scores = fit.statistics.deviations[name]
        unit, (aad, *_) = in_own_measure(name, scores, fit.points[name], per_mass(fit.units, name))
        what = name.removesuffix("1") if len(name) < 3 else name.replace("_", " ")
        what = QUANTITIES[name].label if name in (*TWO_LIQUIDS, *GAMMAS) else what
        if name == "y1" and (trace := trace_of(fit)):
            what = f"the vapour's small share of {fit.fluids[trace.fluid].name}"
            unit, aad = "%", trace.deviations.aad_percent
        if scores.n > scores.n_failed:
            misses.append(f"{rounded(aad, 2)}{'' if unit == 'mol/mol' else f' {unit}'} in {what}")
    sources = fitted_rows(fit).query("line > 0")["source"].nunique()  # a Boyle point has no line
    fluids = " + ".join(fluid.name for fluid in fit.fluids)
    rows = f"the {fit.statistics.n} rows" + (f" of {fluids}" if fluids else "")
    rows += f", from {sources} sources," if sources > 1 else ""
    unsolved = f", and has no solution for {fit.statistics.n_failed} of them" if fit.statistics.n_failed else ""
    return f"On average, the fitted {fit.model} misses {rows} by {listed(misses or ['an unknown amount'])}{unsolved}."


def _why_chosen(fit: FitResult) -> list[str]:
    tried = [candidate for candidate in fit.ranking if candidate.determined or candidate.n_parameters]
    chosen = next((candidate for candidate in tried if candidate.recommended), None)
    if chosen is None or len(tried) < 2 or any(notice.code == "simpler-model" for notice in fit.warnings):
        return []
    closer = tried[: tried.index(chosen)]
    sound = [candidate for candidate in closer if candidate.determined and not candidate.remark]
    if chosen.remark == SAFER:
        reason = "it fits nearly as well as any, and is safer beyond the rows"
    elif not closer:
        reason = "it fits best for its number of parameters"
    elif not sound:
        reason = f"the closer ones are unsound ({closer[0].label}: {closer[0].remark or 'not determined'})"
    else:
        reason = f"it is the simplest that is not measurably worse than {sound[0].label}"
    return [f"Of {len(tried)} candidates, {chosen.label} was chosen: {reason}."]

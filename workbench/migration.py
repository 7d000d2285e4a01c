"""Results of releases 0.1 and 0.2, brought up to date as they are opened. Keys are added, and none is changed.

Those releases kept some facts only as sentences, and the request as flags. This is the one place that reads them, in
the wording of that time.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

from workbench.spec import Options, path_of_saved_fit

Saved = dict[str, Any]

_ALPHA_NOTE = re.compile(r"(Twu's|Mathias and Copeman's) α for (\S+) (fitted to the vapour pressure|taken) from (.*)")
_ATTRIBUTES = {"Twu's": "twu", "Mathias and Copeman's": "mathias_copeman"}
_CLEARLY = 3.0  # times better. A bootstrap's standard errors only come near those of the covariance
_BY_THE_USER = "the saved fit"
#: The models for which a fit chose the objective x by itself.
_SUITS_X = re.compile(r"(srk|pr|rk|vdw)(\+l12)?(\+volume-shift)?(,.*)?")


def upgraded(saved: Saved) -> Saved:
    saved = saved | {"fluids": [_fluid(fluid) for fluid in saved["fluids"]]}
    if isinstance(restated := saved.get("restated"), dict):
        saved["restated"] = {"stated_for": restated["equation"].rpartition("; ")[2]} | restated
    if "spec" not in saved:
        saved["spec"] = _comparison_spec(saved) if "comparisons" in saved else _fit_spec(saved)
    if "covariance" in saved and not saved.get("covariance_order"):
        saved["covariance_order"] = _covariance_order(saved["parameters"], saved["covariance"])
    return saved


def _covariance_order(parameters: Saved, covariance: list[list[float | None]]) -> list[str]:
    """That of the keys; unless the standard errors show that those have been put in another order since."""
    names = list(parameters)
    stated = [_size(parameter.get("stderr")) for parameter in parameters.values()]
    on_diagonal = [_size(row[i] and abs(row[i]) ** 0.5) for i, row in enumerate(covariance)]  # type: ignore[arg-type]

    def misfit(order: list[int]) -> float:
        return sum(abs(stated[i] - size) for i, size in zip(order, on_diagonal, strict=True))

    as_saved = list(range(len(names)))
    by_size = dict(
        zip(sorted(as_saved, key=on_diagonal.__getitem__), sorted(as_saved, key=stated.__getitem__), strict=True)
    )
    matched = [by_size[row] for row in as_saved]
    return [names[i] for i in (matched if _CLEARLY * misfit(matched) < misfit(as_saved) else as_saved)]


def _size(stderr: float | None) -> float:
    """Its logarithm, with one value for all that are zero or not known."""
    return math.log(stderr) if stderr and math.isfinite(stderr) else -1000.0


def _fluid(fluid: Any) -> Any:
    if not isinstance(fluid, dict) or "origins" in fluid:
        return fluid
    source, critical_constants = fluid.get("source", ""), "given"
    if "estimated by" in source:
        critical_constants = "estimate"
    elif source.startswith("CoolProp") or "from HEOS" in source:
        critical_constants = "reference equation"
    matches = filter(None, map(_ALPHA_NOTE.fullmatch, fluid.get("notes", ())))
    fluid = fluid | {"origins": {"critical_constants": critical_constants, "alphas": list(map(_alpha, matches))}}
    if curve := fluid.get("vapour_pressure"):
        fluid["vapour_pressure"] = curve | {"origin": _curve_origin(curve["source"])}
    return fluid


def _alpha(note: re.Match[str]) -> Saved:
    function, cubic, how, source = note.groups()
    fitted_to = "library"
    if source.startswith(_BY_THE_USER):
        fitted_to = "user's rows" if how == "taken" else "user's equation"
    return {"attribute": _ATTRIBUTES[function], "cubic": cubic, "fitted_to": fitted_to, "note": note[0]}


def _curve_origin(source: str) -> str:
    if source.startswith(_BY_THE_USER):
        return "user"
    return "estimate" if source.startswith("an estimate") else "library"


def _fit_spec(fit: Saved) -> Saved:
    """The options were saved with the fit's own choices among them. What it would choose again is left out."""
    options = Options.model_validate(fit["options"]).model_dump(exclude_defaults=True)
    if _chose_its_objective(fit):
        del options["objective"]
    if fit.get("ranking"):  # the model and degree are the winner's
        options.pop("degree", None)
    else:
        options["model"] = [fit["model"]]
    if fit["property"] != "bubble_pressure":
        options["property"] = fit["property"]
    if fit.get("previous"):
        options["like"] = f"fits/{fit['previous']['name']}.json"
    return options | _files(fit) | _arguments([*fit.get("read_with", ()), *fit.get("ranked_with", ())])


def _chose_its_objective(fit: Saved) -> bool:
    codes = {warning["code"] for warning in fit["warnings"]}
    labels = [candidate["label"] for candidate in fit.get("ranking", ())] or [fit["model"]]
    is_default = fit["objective"] == "x" and all(map(_SUITS_X.fullmatch, labels))
    return "objective-changed" in codes or (is_default and "objective-ill-defined" not in codes)


def _comparison_spec(comparison: Saved) -> Saved:
    pairs = comparison.get("pairs", [])
    labels = comparison["models"][1:] if pairs else comparison["models"]  # the pairs are the first model
    spec = {
        "model": [path_of_saved_fit(label) or label for label in labels],
        "pairs": [path_of_saved_fit(name) or f"fits/{name}.json" for name in pairs],
        **{name: comparison[name] for name in ("property", "k12", "tolerance")},
        **_files(comparison),
        **_arguments(comparison.get("read_with", ())),
    }
    return {name: value for name, value in spec.items() if value not in (None, []) and name != "per_isotherm"}


def _files(result: Saved) -> Saved:
    return {"data": [file["name"] for file in result["inputs"]]}


def _arguments(flags: Iterable[str]) -> Saved:
    arguments: Saved = {}
    for flag in flags:
        name, has_value, text = flag.removeprefix("--").partition("=")
        name = "columns" if name == "column" else name.replace("-", "_")
        if name in ("columns", "fix", "start", "bounds"):
            key, _, value = text.rpartition("=")
            ends = [end or None for end in value.split(":")]
            arguments.setdefault(name, {})[key] = ends if name == "bounds" else value
        elif name in ("sheet", "constants", "model", "exclude", "vary"):
            arguments.setdefault(name, []).append(text)
        elif name in ("degree", "powers"):
            arguments[name] = text.split(",")
        else:
            arguments[name] = text if has_value else True
    return arguments

"""Results of releases 0.1 and 0.2, brought up to date as they are opened. Keys are added, and none is changed.

Those releases kept some facts only as sentences. This is the one place that reads them, in the wording of that time.
"""

import re
from typing import Any

Saved = dict[str, Any]

_ALPHA_NOTE = re.compile(r"(Twu's|Mathias and Copeman's) α for (\S+) (fitted to the vapour pressure|taken) from (.*)")
_ATTRIBUTES = {"Twu's": "twu", "Mathias and Copeman's": "mathias_copeman"}
_BY_THE_USER = "the saved fit"


def upgraded(saved: Saved) -> Saved:
    saved = saved | {"fluids": [_fluid(fluid) for fluid in saved["fluids"]]}
    if isinstance(restated := saved.get("restated"), dict):
        saved["restated"] = {"stated_for": restated["equation"].rpartition("; ")[2]} | restated
    return saved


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

"""Thermo Workbench: fit thermophysical models to measurements, and compare them with tables."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from workbench.hooks import INSPECTORS, RENDERERS

__version__ = "0.2.0"

# Each name is imported on first use, so that the command starts at once.
_HOMES = {
    "Blend": "equilibrium.multicomponent",
    "Comparison": "results",
    "Dataset": "data.dataset",
    "FitError": "errors",
    "FitResult": "results",
    "Fluid": "fluids",
    "InputError": "errors",
    "Mixture": "equilibrium.mixture",
    "WorkbenchError": "errors",
    "check": "tasks.check",
    "compare": "tasks.compare",
    "export": "report.exports",
    "fit": "tasks.fit",
    "load": "tasks.load",
    "plot": "report",
    "read_result": "results",
    "reproduce": "studies",
    "run": "project",
    "table": "tasks.table",
    "write_report": "report",
}
__all__ = list(_HOMES)

RENDERERS["text"] = lambda thing: import_module("workbench.report.inline").as_text(thing)
RENDERERS["html"] = lambda thing: import_module("workbench.report.inline").as_html(thing)
INSPECTORS["fit"] = lambda fit: import_module("workbench.predictors.damage").damage_in(fit)

if TYPE_CHECKING:
    from workbench.equilibrium.mixture import Mixture as Mixture
    from workbench.equilibrium.multicomponent import Blend as Blend
    from workbench.errors import FitError as FitError
    from workbench.errors import InputError as InputError
    from workbench.errors import WorkbenchError as WorkbenchError
    from workbench.fluids import Fluid as Fluid
    from workbench.project import run as run
    from workbench.report import plot as plot
    from workbench.report import write_report as write_report
    from workbench.report.exports import export as export
    from workbench.results import Comparison as Comparison
    from workbench.results import FitResult as FitResult
    from workbench.results import read_result as read_result
    from workbench.studies import reproduce as reproduce
    from workbench.tasks.check import check as check
    from workbench.tasks.compare import compare as compare
    from workbench.tasks.fit import fit as fit
    from workbench.tasks.load import Dataset as Dataset
    from workbench.tasks.load import load as load
    from workbench.tasks.table import table as table


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'workbench' has no attribute {name!r}")
    return getattr(import_module(f"workbench.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""PC-SAFT's parameters as the JSON records of FeOs."""

import json
from collections.abc import Sequence
from typing import Any

from workbench import models
from workbench.errors import InputError
from workbench.fluids import Fluid, index_of
from workbench.fluids.fluid import is_registered
from workbench.models.equations_of_state.pc_saft.equation import as_record
from workbench.report.exports.copying import NotExportable
from workbench.report.exports.fitted_system import FittedSystem
from workbench.report.exports.programs import k12_at
from workbench.results import is_of_pair


def feos(system: FittedSystem, T: float | None) -> str:
    """For pure fluids, a parameter file. A mixture needs two, whose records stand under "pure" and "binary"."""
    if not all(models.named(fit.model).is_pc_saft for fit in system.fits):
        raise NotExportable("the export to FeOs is for PC-SAFT")
    pure = _pure_records(system.fluids)
    if not is_of_pair(system.fits[0]):
        return json.dumps(pure, indent=2) + "\n"
    binary = [
        {"id1": pure[i]["identifier"], "id2": pure[j]["identifier"], "k_ij": k12_at(fit, T)}
        for i, j, fit in system.pairs()
    ]
    return json.dumps({"pure": pure, "binary": binary}, indent=2) + "\n"


def _pure_records(fluids: Sequence[Fluid]) -> list[dict[str, Any]]:
    records = []
    for i, fluid in enumerate(fluids):
        if index_of(fluid, fluids) != i:
            raise InputError(f"Two of these fits are of {fluid.name}, and FeOs would take only one. Leave one out.")
        if not fluid.M:
            raise NotExportable(f"FeOs needs the molar mass of {fluid.name}, which you can give with --constants")
        identifier = {"name": fluid.name} | ({"cas": fluid.cas} if is_registered(fluid.cas) else {})
        records.append({"identifier": identifier, "molarweight": 1000 * fluid.M, **as_record(fluid.pc_saft or ())})
    return records

"""An activity model's parameters as Aspen Plus and DWSIM take them. Neither program has been run on these."""

import re
import textwrap

import pandas as pd

from workbench import models
from workbench.report.exports.copying import NotExportable
from workbench.report.exports.fitted_system import FittedSystem
from workbench.report.page import to_csv
from workbench.results import fitted_rows

_ASPEN_NAMES = {"nrtl": ("NRTL", "NRTL"), "wilson": ("WILSON", "WILSON"), "uniquac": ("UNIQUAC", "UNIQ")}
_WIDTH, _LONGEST_ID = 72, 8  # characters in a line of Aspen's input, and in a component's ID
_R_IN_CALORIES = 1.98721  # cal/(mol K), as DWSIM has it


def aspen(system: FittedSystem) -> str:
    if (liquid := system.model.split("+")[0]) not in _ASPEN_NAMES:
        raise NotExportable("the export to Aspen is for nrtl, wilson and uniquac")
    (method, parameter), ids = _ASPEN_NAMES[liquid], _component_ids(system)
    notes = [*_notes(system, "Aspen Plus"), "Give the components these IDs, or change them below:"]
    for component, fluid in zip(ids, system.fluids, strict=True):
        sizes = f"; GMUQR = {fluid.r:.10g}, GMUQQ = {fluid.q:.10g}" if liquid == "uniquac" else ""
        notes.append(f"{component} is {fluid.name}{f', CAS {fluid.cas}' if fluid.cas else ''}{sizes}")

    lines = [f"PROPERTIES {method}", "", f"PROP-DATA {parameter}-1", "    IN-UNITS SI", f"    PROP-LIST {parameter}"]
    a, b, e, alpha = map(system.matrix, ("a", "b", "e", "alpha"))
    for fit in system.fits:
        T, places = fitted_rows(fit)["T"], system.places(fit)
        for i, j in (places, places[::-1]):
            # NRTL's are a, b, α, its slope d, e ln T, f T and the range. The others' begin with a, b and c ln T.
            further = [alpha[i][j], 0.0, e[i][j], 0.0, T.min(), T.max()] if liquid == "nrtl" else [e[i][j]]
            words = ["BPVAL", ids[i], ids[j], *(_fortran(number) for number in (a[i][j], b[i][j], *further))]
            lines.append(
                "    " + "  &\n        ".join(textwrap.wrap(" ".join(words), _WIDTH - 11, break_on_hyphens=False))
            )
    return _commented(notes, ";") + "\n" + "\n".join(lines) + "\n"


def dwsim(system: FittedSystem) -> str:
    if system.model.split("+")[0] != "nrtl":
        raise NotExportable("the export to DWSIM is for nrtl")
    a, b, e, alpha = map(system.matrix, ("a", "b", "e", "alpha"))
    if any(map(any, e)):
        raise NotExportable("DWSIM has no term in ln T")
    rows = []
    for i, j in map(system.places, system.fits):
        energies = {"A12": b[i][j], "A21": b[j][i], "B12": a[i][j], "B21": a[j][i], "C12": 0.0, "C21": 0.0}
        names = {"compound 1": system.fluids[i].name, "compound 2": system.fluids[j].name}
        rows.append(names | {key: _R_IN_CALORIES * one for key, one in energies.items()} | {"alpha12": alpha[i][j]})
    meaning = f"tau = (A + B T + C T^2)/({_R_IN_CALORIES} T), in cal/mol and K."
    where = "Type these into NRTL's table of interaction parameters. If it has a pair reversed, exchange 12 and 21."
    return _commented([*_notes(system, "DWSIM"), where, meaning], "#") + to_csv(pd.DataFrame(rows))


def _notes(system: FittedSystem, program: str) -> list[str]:
    vapour = models.named(system.model).vapour.title
    return [
        f"From {', '.join(system.names)}, for {program}. This text has not been tried there.",
        f"The parameters hold with {vapour}, and with the fits' vapour pressures. Set both there too: with the "
        "simulator's own, they give other pressures. The export to csv lists the vapour pressures.",
        *(notice.message for notice in system.warnings),
    ]


def _commented(notes: list[str], mark: str) -> str:
    """In plain ASCII, so that no name can end a comment."""
    lines = (line for note in notes for line in textwrap.wrap(re.sub(r"[^ -~]", "?", note), _WIDTH))
    return "".join(f"{mark} {line}\n" for line in lines)


def _component_ids(system: FittedSystem) -> list[str]:
    """Each begins with a letter, and is unlike the others."""
    ids: list[str] = []
    for number, fluid in enumerate(system.fluids, 1):
        own = re.sub(r"^\d+", "", re.sub("[^A-Z0-9]", "", fluid.name.upper()))[:_LONGEST_ID] or "FLUID"
        while own in ids:
            own, number = f"{own[: _LONGEST_ID - len(str(number))]}{number}", number + 1
        ids.append(own)
    return ids


def _fortran(number: float) -> str:
    """
    >>> _fortran(0), _fortran(-586.08), _fortran(2e-7)
    ('0.0', '-586.08', '2E-07')
    """
    return str(float(f"{number:.12g}")).upper()

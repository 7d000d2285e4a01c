"""Write the gallery in reports/ from a fresh run of the studies. Run by `make gallery`."""

import json
import tempfile
from pathlib import Path

import workbench as wb
from workbench.studies import STUDIES

REPORTS = Path(__file__).parents[1] / "reports"
FIGURES = {
    "takaishi-oguchi": {
        "fig-4": "R14 + R13: Proust and Stein's measurements, the fit, and k12 = 0",
        "fig-2": "SRK's vapour pressures against computed references",
    },
    "mitropov-kletskii": {
        "fig-1": "R125's second virial coefficient: deviations from the paper's equation",
        "methane": "Methane fitted up to 300 K, without and with a Boyle point",
    },
    "hada": {
        "fig-3.8": "Cp of methane: the package as printed, corrected, and with Peng-Robinson",
        "fig-3.9": "Viscosity of hydrogen, against computed, handbook and measured values",
    },
}

lines = ["# Gallery", "", "The main figures of the [three studies](../docs/studies.md). `make reports` draws them all."]
lines += ["`make gallery` refreshes this page."]
(REPORTS / "gallery").mkdir(parents=True, exist_ok=True)
with tempfile.TemporaryDirectory() as folder:
    drawn = wb.reproduce(out=folder).parent
    for study, figures in FIGURES.items():
        finding = json.loads((drawn / study / "finding.json").read_bytes())["finding"]
        lines += ["", f"## {STUDIES[study].TITLE}", "", finding]
        for name, caption in figures.items():
            picture = f"gallery/{study}-{name}.png"
            (REPORTS / picture).write_bytes((drawn / study / f"{name}.png").read_bytes())
            lines += ["", f"{caption}:", "", f"![{caption}]({picture})"]
(REPORTS / "README.md").write_text("\n".join([*lines, ""]), "utf-8")

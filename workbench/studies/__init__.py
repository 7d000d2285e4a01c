"""The three papers, reproduced and audited with the same calls that users have."""

import json
import math
import multiprocessing
import os
import sys
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import pandas as pd

from workbench.errors import InputError, did_you_mean
from workbench.figures.table import Table
from workbench.files import write_folder
from workbench.regression.uncertainty import Progress
from workbench.report.drawing import render
from workbench.report.page import Card, Page, page_files
from workbench.results import FitResult, Notice, is_result
from workbench.studies import hada, mitropov_kletskii, takaishi_oguchi
from workbench.studies.study import Library

_IN_SHORT = "finding.json"
STUDIES = {"takaishi-oguchi": takaishi_oguchi, "mitropov-kletskii": mitropov_kletskii, "hada": hada}


def reproduce(
    studies: str | Sequence[str] | None = None,
    *,
    data: str | os.PathLike[str] | None = None,
    out: str | os.PathLike[str] = ".",
    progress: Progress | None = None,
) -> Path:
    """Run the studies, write their fits and reports under `out`, and return the path of reports/index.html.

    data: a folder whose files add to the bundled data, or replace the file of the same name.
    progress: called with (done, total) after each figure.
    """
    names = list(dict.fromkeys([studies] if isinstance(studies, str) else studies or STUDIES))
    for name in set(names) - STUDIES.keys():
        raise InputError(
            f"Unknown study {name!r}.{did_you_mean(name, list(STUDIES))} Choose from {', '.join(STUDIES)}."
        )
    library, reports = Library(data), Path(out) / "reports"
    with _painters() as pool:
        outcomes, images = {}, {}
        for name in names:
            outcomes[name] = STUDIES[name].run(library)
            images[name] = [pool.submit(render, chart) for chart in outcomes[name].page.charts]
        futures = [future for group in images.values() for future in group]
        for done, _ in enumerate(as_completed(futures), 1):
            if progress:
                progress(done, len(futures))
    unused = [path.name for path in library.own if path not in library.used]
    if unused and len(names) == len(STUDIES):
        raise InputError(
            f"No study has a use for {', '.join(unused)}. Check its fluids and columns, or take it out of {data}."
        )

    for name, outcome in outcomes.items():
        page = outcome.page
        page.lead.append(f"Of the paper's claims, {outcome.claims.tally}. The last table lists them.")
        page.body.append(outcome.claims.table)
        page.has_contents = True
        page.command = f"workbench reproduce {name}" + (" --data DIR" if library.own else "")
        page.warnings += [Notice(code="skipped", message=f"{file} is not used by this study.") for file in unused]
        page.credits += [f"The fit is saved as fits/{fit.name}.json." for fit in outcome.fits]
        files = page_files(page, images=[future.result() for future in images[name]])
        in_short = json.dumps({"finding": outcome.finding, "picture": outcome.picture})
        write_folder(reports / name, files | {_IN_SHORT: in_short.encode()})
        for fit in outcome.fits:
            _save(fit, Path(out) / "fits" / f"{fit.name}.json")
    write_folder(reports, page_files(_index(reports)))
    return reports / "index.html"


def _painters() -> Executor:
    """Processes where they can be forked; elsewhere they would run the caller's script again."""
    if sys.platform == "linux" and not multiprocessing.current_process().daemon:
        import matplotlib.figure  # noqa: F401  (once, and not in every process)

        return ProcessPoolExecutor(min(os.cpu_count() or 1, 8), multiprocessing.get_context("fork"))
    return ThreadPoolExecutor(1)


def _index(reports: Path) -> Page:
    """It lists every study that has a report, from this run or an earlier one."""
    present = {name: study for name, study in STUDIES.items() if (reports / name / _IN_SHORT).is_file()}
    counts = {name: pd.read_csv(reports / name / "claims.csv")["verdict"].value_counts() for name in present}
    frame = (
        pd.DataFrame(counts)
        .reindex(["agrees", "differs", "no data"])
        .fillna(0)
        .astype(int)
        .T.reset_index(names="study")
    )
    return Page(
        "Three papers, reproduced and audited",
        ["Each study redraws a paper's tables and figures, and tests its claims against the data that we have."],
        [Table("verdicts", "The number of claims with each verdict.", frame)],
        command="workbench reproduce",
        cards=[_card(reports, name) for name in present],
    )


def _card(reports: Path, name: str) -> Card:
    in_short = json.loads((reports / name / _IN_SHORT).read_bytes())
    return Card(STUDIES[name].TITLE, f"{name}/index.html", in_short["finding"], f"{name}/{in_short['picture']}.svg")


def _save(fit: FitResult, path: Path) -> None:
    """A saved fit that differs only by another machine's rounding or library versions is left as it is."""
    if not (
        path.is_file() and is_result(old := path.read_bytes()) and agree(json.loads(old), json.loads(fit.to_json()))
    ):
        fit.save(path)


def agree(old: Any, new: Any) -> bool:
    """Whether two saved results say the same, to within the optimiser's tolerance."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(agree(old[key], new[key]) for key in old if key != "versions")
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(agree, old, new))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-5, abs_tol=1e-14)
    return bool(old == new)

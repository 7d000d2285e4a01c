"""A project: the fits and comparisons of one folder, kept up to date."""

import os
import warnings
from contextlib import chdir
from pathlib import Path

from workbench.files import write_folder
from workbench.project.entries import INDEX, read_entries, what_each_needs
from workbench.project.pages import failure_of, index_page
from workbench.project.records import Records
from workbench.project.updating import AnyResult, Outcome, bring_up_to_date
from workbench.report.page import page_files

USUAL_FILE = "workbench.toml"


def run(
    path: str | os.PathLike[str] = USUAL_FILE, *, jobs: int | None = None, scheduler: str | None = None
) -> dict[str, AnyResult]:
    """Redo the entries of a project file whose data, options or inputs have changed, and return all results by name.

    An entry that fails gives a Python warning. Its earlier result, if it has one, is returned with the warning `stale`.

    jobs: the number of processes; by default one for each core. scheduler: the address of a Dask cluster.
    """
    results = {}
    for name, outcome in update(file_of(path), jobs, scheduler).items():
        stale = [failure_of(name, outcome)] if outcome.failure else []
        for notice in stale:
            warnings.warn(notice.message, stacklevel=2)
        if outcome.result:
            results[name] = outcome.result.model_copy(update={"warnings": [*stale, *outcome.result.warnings]})
    return results


def file_of(path: str | os.PathLike[str]) -> Path:
    return Path(path, USUAL_FILE) if Path(path).is_dir() else Path(path)


def index_of_project(file: Path) -> Path:
    return file.parent / "reports" / INDEX / "index.html"


def update(file: Path, jobs: int | None, scheduler: str | None) -> dict[str, Outcome]:
    entries, index = read_entries(file), index_of_project(file).resolve()
    with chdir(file.parent):
        outcomes = bring_up_to_date(entries, what_each_needs(entries, file), Records(file), jobs, scheduler)
    files = page_files(index_page(file.name, outcomes))
    if not index.is_file() or index.read_bytes() != files[index.name]:
        write_folder(index.parent, files)
    return outcomes

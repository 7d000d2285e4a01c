"""`workbench fit`: one fit, one for each isotherm, or one for each file."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import workbench as wb
from workbench.cli import terminal
from workbench.data.dataset import Dataset
from workbench.errors import InputError, WorkbenchError
from workbench.files import safe_name, write_folder
from workbench.parallel import dispatch
from workbench.readers.units.named import with_named_units
from workbench.regression.fit import TooFewRows
from workbench.report import drawn
from workbench.report.drawing import Look
from workbench.report.many_fits import many_fits
from workbench.report.page import page_files, to_csv
from workbench.report.saving import Report, fit_path, save
from workbench.results import FitResult, read_fit
from workbench.tasks.fit.like import inherit
from workbench.tasks.fit.per_isotherm import fit_each_isotherm
from workbench.tasks.fit.request import request_of

Outcome = FitResult | WorkbenchError


def _work(data: Dataset, name: str, options: dict[str, Any], report: Look | None) -> tuple[Outcome, Report]:
    """One fit with its report. It touches no disk, so it can run on another machine."""
    try:
        result = wb.fit(data, name=name, **options)
    except WorkbenchError as error:
        return error, {}
    return result, drawn(result, report)


@dataclass
class Run:
    """Each method returns the exit status."""

    reading: dict[str, Any]
    options: dict[str, Any]
    out: Path
    name: str | None
    report: Look | None  # how it is drawn, if it is
    as_json: bool
    lacks_a_report: bool = False

    def __post_init__(self) -> None:
        self.earlier = Path(self.options["like"]) if self.options["like"] else None
        if self.earlier:
            self.options["like"] = read_fit(self.earlier)

    def _load(self, sources: list[str]) -> Dataset:
        """With --like, a table whose headers need the fluids (x_R13, mass fractions) may take them from the old fit."""
        try:
            return wb.load(sources, **self.reading)
        except InputError:
            if not self.earlier or self.reading["fluids"] or "-" in sources:
                raise
            return wb.load(sources, **self.reading | {"fluids": self.options["like"].fluids})

    def _name(self, wanted: str) -> str:
        """A refit does not replace the fit that it is like, unless --name says so."""
        name = safe_name(wanted)
        return (
            f"{name}-refit"
            if self.earlier and not self.name and fit_path(self.out, name).resolve() == self.earlier.resolve()
            else name
        )

    def _save(self, result: FitResult, report: Report) -> list[Path]:
        written, remarks = save(result, report, self.out)
        self.lacks_a_report |= isinstance(report, WorkbenchError)
        terminal.warn(remarks)
        return written

    def together(self, sources: list[str]) -> int:
        data = self._load(sources)
        with_named_units(data.units, self.options["units"])  # a slip in them shows before the work is done
        with terminal.progress("Bootstrap") as advance:
            result = wb.fit(data, name=self._name(self.name or data.name), progress=advance, **self.options)
        try:
            terminal.show_result(result, self.as_json)  # the numbers need not wait for the figures
        finally:  # also if nobody reads them
            written = self._save(result, drawn(result, self.report))
        terminal.show_written(written, self.as_json)
        return int(self.lacks_a_report)

    def per_isotherm(self, sources: list[str]) -> int:
        data = self._load(sources)
        request = request_of(self.options | {"like": None, "name": self.name}, data.units)
        if self.earlier:
            request = inherit(request, self.options["like"], data)
        name = safe_name(self.name or data.name)
        outcomes, warnings = fit_each_isotherm(request, data, lambda ending: self._name(name + ending))
        terminal.warn(notice.message for notice in warnings)
        for result in (one for one in outcomes.values() if isinstance(one, FitResult)):
            self._save(result, drawn(result, self.report))
        self._summarise(f"{name}-isotherms", data.title, outcomes, show=True)
        notices = [notice for one in outcomes.values() if isinstance(one, FitResult) for notice in one.warnings]
        terminal.warn(dict.fromkeys(notice.message for notice in notices if notice.code == "pure-liquid"))
        errors = [outcome for outcome in outcomes.values() if isinstance(outcome, WorkbenchError)]
        return int(self.lacks_a_report or any(not isinstance(error, TooFewRows) for error in errors))

    def each(self, sources: list[str], jobs: int | None, scheduler: str | None) -> int:
        """Every result is saved as soon as it is there, so an interrupted run keeps what it finished."""
        title, names = safe_name(self.name or "summary"), list[str]()
        for source in sources:
            names.append(_free_name(self._name(Path(source).stem), [title, *names]))
        outcomes: dict[str, Outcome] = dict.fromkeys(names, WorkbenchError("Not fitted: the run was interrupted."))
        tasks = {}
        for name, source in zip(names, sources, strict=True):
            try:
                tasks[name] = self._load([source]), name, self.options, self.report
            except InputError as error:
                outcomes[name] = error
        with terminal.progress("Fitting") as advance:
            for done, (name, work) in enumerate(dispatch(_work, tasks, jobs, scheduler), 1):
                try:
                    outcome, files = work()
                    if isinstance(outcome, FitResult):
                        self._save(outcome, files)
                    outcomes[name] = outcome
                except Exception as error:  # whatever goes wrong with one file must not stop the others
                    outcomes[name] = error if isinstance(error, WorkbenchError) else WorkbenchError(repr(error))
                self._summarise(title, f"{len(names)} fits", outcomes, show=False)
                advance(done, len(tasks))
        self._summarise(title, f"{len(names)} fits", outcomes, show=True)
        return int(self.lacks_a_report or any(isinstance(outcome, WorkbenchError) for outcome in outcomes.values()))

    def _summarise(self, name: str, title: str, outcomes: dict[str, Outcome], show: bool) -> None:
        rows = {
            key: outcome if isinstance(outcome, FitResult) else outcome.message for key, outcome in outcomes.items()
        }
        page, folder = many_fits(title, rows, linked=bool(self.report)), self.out / "reports" / name
        write_folder(
            folder,
            page_files(page, self.report) if self.report else {"summary.csv": to_csv(page.answer[0].frame).encode()},
        )
        if show and self.as_json:
            results = ",\n".join(row.to_json() for row in rows.values() if isinstance(row, FitResult))
            sys.stdout.buffer.write(f"[{results}]\n".encode())
            terminal.warn(f"{key}: {row}" for key, row in rows.items() if isinstance(row, str))
        elif show:
            terminal.show_page(page)
            print(
                f"Wrote each fit to {self.out / 'fits'}, "
                f"and {folder / ('index.html' if self.report else 'summary.csv')}"
            )


def _free_name(stem: str, taken: list[str]) -> str:
    """Case does not count, since on some systems it does not tell files apart.

    >>> _free_name("a", ["b"]), _free_name("a", ["A", "a-2"])
    ('a', 'a-3')
    """
    name, number, folded = stem, 1, {other.casefold() for other in taken}
    while name.casefold() in folded:
        number += 1
        name = f"{stem}-{number}"
    return name

"""Bringing each entry up to date, after those that it needs. The working folder is the project's."""

from contextlib import suppress
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

from workbench.data.dataset import Dataset
from workbench.errors import InputError, WorkbenchError
from workbench.parallel import dispatch
from workbench.project.entries import Entry, is_saved_fit
from workbench.project.records import Records, checksum_of_inputs
from workbench.report import drawn
from workbench.report.drawing import Look
from workbench.report.looks import look_of
from workbench.report.saving import Report, save
from workbench.results import Comparison, FitResult, read_fit, read_result
from workbench.spec import FitSpec, ReadOptions
from workbench.tasks.compare import compare
from workbench.tasks.fit import fit
from workbench.tasks.load import load

AnyResult = FitResult | Comparison


@dataclass
class Outcome:
    """With a `failure`, any `result` is the earlier one, and is stale."""

    result: AnyResult | None
    failure: str = ""
    is_new: bool = False
    before: AnyResult | None = None  # the result that a new one replaced
    remarks: list[str] = field(default_factory=list)

    @property
    def is_good(self) -> bool:
        return not self.failure and not (isinstance(self.result, Comparison) and self.result.passed is False)


def bring_up_to_date(
    entries: dict[str, Entry], needs: dict[str, list[str]], records: Records, jobs: int | None, scheduler: str | None
) -> dict[str, Outcome]:
    """Every result is saved as soon as it is there, so an interrupted run keeps what it finished."""
    outcomes = {name: Outcome(_saved(entry)) for name, entry in entries.items()}
    order = TopologicalSorter(needs)
    order.prepare()
    while ready := order.get_ready():
        tasks, inputs = {}, {}
        for name in ready:
            if failed := [other for other in needs[name] if outcomes[other].failure]:
                outcomes[name].failure = f"It needs {failed[0]}, which is not up to date."
                continue
            try:
                inputs[name] = checksum_of_inputs(entries[name])
                if not (outcomes[name].result and records.is_up_to_date(entries[name], inputs[name])):
                    tasks[name] = _task(entries[name])
            except WorkbenchError as error:
                outcomes[name].failure = error.message

        for name, work in dispatch(_work, tasks, 1 if len(tasks) == 1 else jobs, scheduler) if tasks else ():
            try:
                result, report = work()
                outcomes[name] = _saved_as_new(result, report, before=outcomes[name].result)
                if not outcomes[name].failure:
                    records.note(entries[name], inputs[name])
            except Exception as error:  # whatever goes wrong with one entry must not stop the others
                outcomes[name].failure = error.message if isinstance(error, WorkbenchError) else repr(error)
        order.done(*ready)
    return outcomes


def _saved(entry: Entry) -> AnyResult | None:
    with suppress(InputError):
        return read_result(entry.result_path)
    return None


def _task(entry: Entry) -> tuple[bool, Dataset, dict[str, Any], Look]:
    """The arguments of `_work`, with the files read, since it may run on another machine."""
    given: dict[str, Any] = entry.spec.given() | {"name": entry.name}
    reading = {key: given.pop(key) for key in ReadOptions.model_fields if key in given}
    given.pop("per_isotherm", None)
    if is_fit := isinstance(entry.spec, FitSpec):
        given |= {"like": read_fit(given["like"])} if "like" in given else {}
    else:
        for key in given.keys() & {"model", "pairs"}:
            given[key] = [read_fit(one) if is_saved_fit(one) else one for one in given[key]]
    return is_fit, load(given.pop("data"), **reading), given, look_of(**dict(entry.figures))


def _work(is_fit: bool, data: Dataset, options: dict[str, Any], look: Look) -> tuple[AnyResult, Report]:
    result = fit(data, **options) if is_fit else compare(data, **options)
    return result, drawn(result, look)


def _saved_as_new(result: AnyResult, report: Report, before: AnyResult | None) -> Outcome:
    if isinstance(report, WorkbenchError):  # or the earlier report would stand beside a new result
        return Outcome(before, report.message)
    return Outcome(result, is_new=True, before=before, remarks=save(result, report, Path())[1])

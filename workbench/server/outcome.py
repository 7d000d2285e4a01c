"""The result of a piece of work as the page shows it, with its figures, its downloads, and saving it."""

import io
import json
import zipfile
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

import workbench as wb
from workbench.errors import InputError, WorkbenchError
from workbench.files import safe_name, write_folder
from workbench.flags import command_line
from workbench.readers.units import parse_amount
from workbench.report import drawn, report_files, saving, summary, whole_page
from workbench.report.drawing import Look, Spot, render
from workbench.report.exports import targets_for
from workbench.report.inline import embedded
from workbench.report.looks import look_of
from workbench.report.many_fits import many_fits
from workbench.report.page import Page, page_files
from workbench.report.wording import command
from workbench.results import Comparison, FitResult, is_result, read_result
from workbench.server import fields, specs
from workbench.server.work import Step, Work

_NARROWEST_FIGURE, _PIXELS_PER_INCH, _WIDE_SCREEN = 3.6, 96, 760
_SUFFIXES = {
    "teqp": "json",
    "feos": "json",
    "latex": "tex",
    "csv": "csv",
    "aspen": "inp",
    "dwsim": "csv",
    "project": "toml",
}


@dataclass(frozen=True)
class Outcome:
    """One result; or by name those of several isotherms, with a message for each that has none."""

    key: str
    by_name: dict[str, FitResult | Comparison | str]
    name: str
    units: str | None  # of a comparison's figures
    is_current: bool

    @property
    def results(self) -> list[FitResult | Comparison]:
        return [one for one in self.by_name.values() if not isinstance(one, str)]

    @property
    def single(self) -> FitResult | Comparison | None:
        return self.results[0] if self.name in self.by_name else None

    @cached_property
    def summary(self) -> Page:
        if self.single:
            return summary(self.single)
        return many_fits(self.results[0].title.rpartition(": ")[0], self.by_name, linked=True)  # type: ignore[arg-type]

    @cached_property
    def page(self) -> Page:
        return whole_page(self.single, self.units) if self.single else self.summary

    @cached_property
    def exports(self) -> list[str]:
        return (
            [*(targets_for(self.single) if isinstance(self.single, FitResult) else ()), "project"]
            if self.single
            else []
        )

    @property
    def command(self) -> str:
        return command(self.results[0]) + (f" {command_line([f'--units={self.units}'])}" if self.units else "")


def outcome_of(step: Step, work: Work) -> Outcome | None:
    """That of the work as it is now, if it has been done. Else the last one that was shown."""
    key = current_key(step, work)
    paths = step.results(key or work.earlier_result)
    if not paths:
        return None
    units = str(fields.typed_in(work).get("units", "")) if work.task == "compare" and key else ""
    stamps = tuple((path, path.stat().st_mtime_ns) for path in paths)
    return _opened(key or work.earlier_result, stamps, work.name, units or None, bool(key))


def rows_left_out(step: Step, work: Work) -> list[str]:
    """The user's; or without any, those that the result took over from the fit that it started from."""
    outcome = outcome_of(step, work) if "like" in fields.typed_in(work) and not work.left_out else None
    if not outcome or not outcome.is_current:
        return work.left_out
    return [place for fit in outcome.results if isinstance(fit, FitResult) for place in specs.excluded_in(fit)]


def current_key(step: Step, work: Work) -> str:
    """That of its result, or "" if it has none yet."""
    with suppress(InputError):
        if step.results(key := specs.key_of(step, work)):
            return key
    return ""


@lru_cache(4)
def _opened(key: str, stamps: tuple[tuple[Path, int], ...], name: str, units: str | None, is_current: bool) -> Outcome:
    by_name: dict[str, FitResult | Comparison | str] = {}
    for path, _ in stamps:
        if is_result(content := path.read_bytes()):
            result = read_result(path)
            by_name[result.name] = result
        else:
            by_name[json.loads(content)["name"]] = json.loads(content)["error"]
    if not result.spec.given().get("per_isotherm"):
        result.name = safe_name(name or result.name)
        return Outcome(key, {result.name: result}, result.name, units, is_current)
    if len(by_name) == 1 and not is_current:  # one isotherm's fit, which was reopened
        return Outcome(key, by_name, result.name, units, is_current)
    return Outcome(key, by_name, f"{result.name.rpartition('-')[0]}-isotherms", units, is_current)


def _required(step: Step, work: Work) -> Outcome:
    if (outcome := outcome_of(step, work)) is None:
        raise InputError("There is no result yet. Fit or compare first.")
    return outcome


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    address: str
    spots: list[Spot]


def picture(step: Step, work: Work, number: int, pixels: int) -> tuple[Picture | None, int]:
    """One figure, for a page that is so many pixels wide; and how many there are."""
    charts = _required(step, work).page.charts
    if number >= len(charts):
        return None, len(charts)
    width = None if pixels >= _WIDE_SCREEN else max(pixels / _PIXELS_PER_INCH, _NARROWEST_FIGURE)
    address, image = embedded(charts[number], width)
    return Picture(charts[number].name, charts[number].caption, address, image.spots), len(charts)


def figure_file(step: Step, work: Work, figure: str, form: str) -> tuple[str, bytes]:
    """`form` is svg or png; or single or double, for a PDF of that width."""
    outcome = _required(step, work)
    is_pdf, charts = form in ("single", "double"), {chart.name: chart for chart in outcome.page.charts}
    if figure not in charts or not (is_pdf or form in ("svg", "png")):
        raise InputError("This result has no such figure. Reload the page.")
    look = replace(look_of(form if is_pdf else None), formats=("pdf" if is_pdf else form,))
    ((name, content),) = render(charts[figure], look).files.items()
    return f"{outcome.name}-{name}", content


def export_file(step: Step, work: Work, target: str, T: str) -> tuple[str, bytes]:
    outcome = _required(step, work)
    if target == "report":
        return f"{outcome.name}.zip", _zipped(outcome)
    if not outcome.single or target not in outcome.exports:
        raise InputError("This result has no such export. Reload the page.")
    text = wb.export(outcome.single, target, T=parse_amount(T, "T") if T else None)
    return f"{outcome.name}-{target}.{_SUFFIXES.get(target, 'py')}", text.encode()


def _zipped(outcome: Outcome) -> bytes:
    files: dict[str, bytes] = {}
    for result in outcome.results:
        own = report_files(result, Look(), outcome.units) | {"result.json": result.to_json().encode()}
        files |= {name if outcome.single else f"{result.name}/{name}": content for name, content in own.items()}
    if not outcome.single:
        files |= {f"{outcome.name}/{name}": content for name, content in page_files(outcome.summary).items()}
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


@dataclass(frozen=True)
class ToSave:
    """All that saving will write. The worker draws it, and only the server writes."""

    results: list[tuple[FitResult | Comparison, saving.Report]]
    summary: tuple[str, dict[str, bytes]] | None

    def write(self, root: Path) -> str:
        """It returns what the user should be told."""
        written, remarks = list[Path](), list[str]()
        for result, report in self.results:
            own_written, own_remarks = saving.save(result, report, root)
            written, remarks = written + own_written, remarks + own_remarks
        if self.summary:
            write_folder(root / "reports" / self.summary[0], self.summary[1])
            written = [root / "reports" / self.summary[0] / "index.html"]
            remarks.append(f"It links to the {len(self.results)} fits.")
        paths = " and ".join(path.relative_to(root).as_posix() for path in written)
        return " ".join([f"Wrote {paths}.", *remarks])


def to_save(step: Step, work: Work, may_replace: bool) -> ToSave | str:
    """Or else a question, if that would replace a result that was made in another way."""
    outcome = _required(step, work)
    if not outcome.is_current:
        raise InputError("The data or the choices have changed since this result. Fit or compare again, and then save.")
    step.folder.inside("reports", outcome.name)
    questions = [question for result in outcome.results if (question := _before_replacing(step, result))]
    if questions and not may_replace:
        return questions[0]
    results = [(result, drawn(result, Look(), outcome.units)) for result in outcome.results]
    for result, report in results if not may_replace else ():
        page = step.folder.inside("reports", result.name, "index.html")
        if isinstance(report, dict) and page.exists() and page.read_bytes() != report["index.html"]:
            return f"reports/{result.name} holds this result in other units or another look. Replace it?"
    return ToSave(results, None if outcome.single else (outcome.name, page_files(outcome.summary, Look())))


def _before_replacing(step: Step, result: FitResult | Comparison) -> str:
    step.folder.inside("reports", result.name)
    name = f"fits/{result.name}.json" if isinstance(result, FitResult) else f"reports/{result.name}/result.json"
    if not (path := step.folder.saved(name)).exists():
        return ""
    try:
        old = read_result(path)
    except WorkbenchError:
        return f"{name} exists, and cannot be opened. Replace it?"
    if old.spec.given() == result.spec.given() and old.inputs == result.inputs:
        return ""
    return f"{name} holds another result, from:\n\n{command(old)}\n\nReplace it?"

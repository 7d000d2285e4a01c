"""Writing a result and its report under fits/ and reports/, so that no other result or report is lost."""

from contextlib import suppress
from pathlib import Path

from workbench.errors import InputError, WorkbenchError
from workbench.files import files_of_ours, require_ours, safe_name, write_folder
from workbench.fluids import index_of
from workbench.phases import side_of
from workbench.results import Comparison, FitResult, is_result, read_fit

#: A report's files, none if none were asked for; or why it cannot be drawn.
Report = dict[str, bytes] | WorkbenchError
_ONLY_OF_FITS = "parameters.csv"


def fit_path(out: Path, name: str) -> Path:
    return out / "fits" / f"{name}.json"


def write_page(folder: Path, files: dict[str, bytes]) -> tuple[Path, list[str]]:
    """The page's path, and remarks on what had to make way for it."""
    earlier, remarks = files_of_ours(folder), []
    if "points.csv" in earlier and (_ONLY_OF_FITS in earlier) != (_ONLY_OF_FITS in files):
        kind = "fit" if _ONLY_OF_FITS in earlier else "comparison"
        beside = folder.resolve().with_name(f"{folder.resolve().name}-{kind}")
        write_folder(beside, {name: (folder / name).read_bytes() for name in earlier if (folder / name).is_file()})
        remarks.append(
            f"The report of the {kind} of this name is kept as {folder.parent / beside.name / 'index.html'}."
        )
    elif any(name.endswith(".pdf") for name in earlier) and not any(name.endswith(".pdf") for name in files):
        remarks.append(
            "The earlier PDF figures and LaTeX tables are out of date, and were removed. --pdf redraws them."
        )
    write_folder(folder, files)
    return folder / "index.html", remarks


def save(result: FitResult | Comparison, report: Report, out: Path) -> tuple[list[Path], list[str]]:
    """The paths that were written, and what the user should know. A report that cannot be drawn costs no result."""
    folder, pages, remarks = out / "reports" / result.name, [], []
    path = fit_path(out, result.name) if isinstance(result, FitResult) else folder / "result.json"
    require_ours(path, is_result)
    if isinstance(report, WorkbenchError):
        remarks.append(report.message)
    elif report:
        page, remarks = write_page(folder, report)
        pages.append(page)
    if not pages and (folder / "index.html").exists():
        remarks.append(f"{folder} is from an earlier run. Redraw it with `workbench report`.")
    if isinstance(result, FitResult):
        remarks += _keep_other_system(result, out)
    return [result.save(path), *pages], remarks


def _keep_other_system(result: FitResult, out: Path) -> list[str]:
    """One file can hold several fluids, properties or phases. The fit of one must not cost that of another."""
    with suppress(InputError):
        old = read_fit(fit_path(out, result.name))
        is_other_fluid = any(index_of(fluid, result.fluids) is None for fluid in old.fluids)
        is_other_phase = old.phase and result.phase and side_of(old.phase) != side_of(result.phase)
        if is_other_fluid or is_other_phase or old.property != result.property:
            words = [old.name, *(fluid.name for fluid in old.fluids), old.phase or "", old.property]
            old.name = safe_name("-".join(filter(None, words)))
            other = "other fluids" if is_other_fluid else "another property or phase"
            return [f"The earlier fit, of {other}, is kept as {old.save(fit_path(out, old.name))}."]
    return []

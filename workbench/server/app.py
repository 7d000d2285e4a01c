"""The page's addresses. Each answers with JSON, in which `html` is a part of the page, or with a download."""

import io
import secrets
import threading
import zipfile
from pathlib import Path
from typing import Any

from flask import Flask, Response, render_template, request, send_file
from jinja2 import FileSystemLoader
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

import workbench as wb
from workbench.errors import InputError, WorkbenchError
from workbench.files import safe_name
from workbench.flags import flags_in
from workbench.readers.grid import MAX_BYTES
from workbench.readers.sources import bundled
from workbench.readers.units import parse_amount
from workbench.report import saving, summary
from workbench.report.exports import TARGETS
from workbench.report.page import TEMPLATES
from workbench.report.parameters import old_and_new
from workbench.report.wording import command
from workbench.results import Comparison, FitResult, read_fit
from workbench.server import jobs
from workbench.server.columns import MENU
from workbench.server.folder import Folder, OutsideTheFolder
from workbench.server.guard import guard
from workbench.server.specs import AnySpec, spec_from
from workbench.server.worker import Worker
from workbench.spec import FitSpec, first_fault

_KEPT_RESULTS = 30
_SUFFIXES = {
    "teqp": "json",
    "coolprop": "py",
    "thermo": "py",
    "python": "py",
    "latex": "tex",
    "csv": "csv",
    "aspen": "inp",
    "dwsim": "csv",
}
Json = dict[str, Any]


def create_app(folder: Folder, worker: Worker, token: str, port: int) -> Flask:
    app, desk = Flask(__name__), Desk(folder, worker, token)
    app.jinja_loader = FileSystemLoader([Path(__file__).parent / "templates", TEMPLATES])
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    guard(app, token, port)
    app.get("/")(desk.index)
    for action in (desk.upload, desk.read, desk.run, desk.reopen, desk.save, desk.download, desk.progress, desk.cancel):
        app.post(f"/{action.__name__}")(action)
    for kind in (WorkbenchError, ValidationError, HTTPException):
        app.register_error_handler(kind, _refusal)
    return app


def _refusal(error: HTTPException | ValidationError | WorkbenchError) -> tuple[Json, int]:
    if isinstance(error, HTTPException):
        return {"error": error.description}, error.code or 400
    message = f"Cannot use {first_fault(error)}." if isinstance(error, ValidationError) else error.message
    return _placed(message), 403 if isinstance(error, OutsideTheFolder) else 422


def _placed(message: str) -> Json:
    """An error with the flags that it names. The page shows it at the field of the first that has one."""
    flags = flags_in(message)
    flags.sort(key=lambda flag: flag != "column")  # a column that could be mended is the likeliest cure
    return {"error": message, "flags": [*flags, "column"] if "column" in message else flags}


def _asked(name: str, default: Any = None) -> Any:
    body = request.get_json()
    return body.get(name, default) if isinstance(body, dict) else default


class Desk:
    """The results that the page has shown, and what can be asked of it."""

    def __init__(self, folder: Folder, worker: Worker, token: str) -> None:
        self._folder, self._worker, self._token = folder, worker, token
        self._results: dict[str, FitResult | Comparison] = {}
        self._writing = threading.Lock()

    def index(self) -> str:
        return render_template("index.html", token=self._token, most_bytes=MAX_BYTES, sources=self._sources())

    def _sources(self) -> str:
        return render_template("sources.html", folder=self._folder, bundled=bundled())

    def upload(self) -> Json:
        with self._writing:
            name = self._folder.add(request.args.get("name", "pasted.txt"), request.get_data())
        return {"name": name, "sources": self._sources()}

    def read(self) -> Json:
        spec = spec_from(_asked("spec"))
        found = self._worker.run(jobs.read, self._folder, spec)
        html = render_template(
            "reading.html",
            spec=spec,
            task="fit" if isinstance(spec, FitSpec) else "compare",
            found=found,
            menu=MENU,
            folder=self._folder,
        )
        return {"html": html, "fault": _placed(found.error) if found.error else None}

    def run(self) -> Json:
        spec = spec_from(_asked("spec"))
        result, pictures = self._worker.run(jobs.run, self._folder, spec, _pixels())
        return self._shown(result, pictures, spec, self._results.get(str(_asked("previous"))))

    def reopen(self) -> Json:
        fit, spec, remark = read_fit(self._folder.fit(str(_asked("name")))), None, ""
        try:
            spec = self._worker.run(jobs.reopen, self._folder, fit)
        except InputError as error:
            remark = f"This fit can be seen and exported, but not changed here. {error.message}"
        answer = self._shown(fit, self._worker.run(jobs.pictures, fit, _pixels()), spec, None, remark)
        return answer | {"spec": spec and spec.given()}

    def _shown(
        self,
        result: FitResult | Comparison,
        pictures: list[jobs.Picture],
        spec: AnySpec | None,
        previous: FitResult | Comparison | None,
        remark: str = "",
    ) -> Json:
        self._results[key := secrets.token_hex(8)] = result
        for old in list(self._results)[:-_KEPT_RESULTS]:
            self._results.pop(old, None)
        page, is_fit, left_out = summary(result), isinstance(result, FitResult), []
        if isinstance(result, FitResult):
            rows = result.points[result.points["role"] == "excluded"]
            left_out = list(dict.fromkeys(f"{row.file}:{row.line}" for row in rows.itertuples()))
            if isinstance(previous, FitResult) and previous.property == result.property:
                headings = f"before: {previous.model}", f"now: {result.model}"
                page.answer.insert(1, old_and_new(previous, result, headings))
        shown = {"page": page, "pictures": pictures, "command": command(result), "remark": remark, "left_out": left_out}
        can_change = is_fit and spec is not None
        html = render_template(
            "result.html", **shown, name=result.name, can_change=can_change, targets=TARGETS if is_fit else ()
        )
        return {"html": html, "result": key, "excluded": left_out}

    def _result(self) -> FitResult | Comparison:
        if (result := self._results.get(str(_asked("result")))) is None:
            raise InputError("This result is no longer held. Fit or compare again.")
        return result

    def save(self) -> Json:
        result = self._result()
        result = result.model_copy(update={"name": safe_name(str(_asked("name") or result.name))})
        self._folder.inside("reports", result.name)
        if (question := _before_replacing(self._folder.fit(f"{result.name}.json"), result)) and not _asked("replace"):
            return {"question": question}
        report = self._worker.run(jobs.report, result)
        with self._writing:
            written, remarks = saving.save(result, report, self._folder.root)
        paths = " and ".join(path.relative_to(self._folder.root).as_posix() for path in written)
        self._results[str(_asked("result"))] = result
        message = " ".join([f"Wrote {paths}.", *remarks])
        return {"message": message, "name": result.name, "command": command(result), "sources": self._sources()}

    def download(self) -> Response:
        result, target = self._result(), str(_asked("to"))
        if target == "report":
            return send_file(self._zipped(result), as_attachment=True, download_name=f"{result.name}.zip")
        T = parse_amount(str(_asked("T")), "T") if _asked("T") else None
        text = io.BytesIO(wb.export(read_fit(result), target, T=T).encode())  # type: ignore[arg-type]
        name = f"{result.name}-{target}.{_SUFFIXES.get(target, 'txt')}"
        return send_file(text, "text/plain", as_attachment=True, download_name=name)

    def _zipped(self, result: FitResult | Comparison) -> io.BytesIO:
        if isinstance(report := self._worker.run(jobs.report, result), WorkbenchError):
            raise report
        with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
            for name, file in (report | {"result.json": result.to_json().encode()}).items():
                archive.writestr(name, file)
        content.seek(0)
        return content

    def progress(self) -> Json:
        return {"progress": self._worker.progress}

    def cancel(self) -> Json:
        self._worker.cancel()
        return {}


def _before_replacing(path: Path, result: FitResult | Comparison) -> str:
    """A question, if a fit of other data or with another model has that name."""
    if isinstance(result, FitResult) and path.exists():
        old = read_fit(path)
        if old.model != result.model or old.inputs != result.inputs:
            files = ", ".join(one.name for one in old.inputs)
            return f"fits/{path.name} holds a fit of {old.model} to {files}. Replace it?"
    return ""


def _pixels() -> int:
    return width if isinstance(width := _asked("width"), int) else 1200

"""The page's addresses. A change answers with the new step, and `view` with the page at a step."""

import io
import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from flask import Flask, Response, redirect, render_template, request, send_file, send_from_directory
from jinja2 import FileSystemLoader
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from workbench.errors import InputError, WorkbenchError
from workbench.flags import flag_of
from workbench.readers.grid import MAX_BYTES
from workbench.readers.sources import bundled
from workbench.report.page import TEMPLATES
from workbench.server import fields, outcome, running, specs, tables
from workbench.server.changes import CHANGES
from workbench.server.columns import MENU
from workbench.server.folder import Folder, OutsideTheFolder
from workbench.server.guard import WITHOUT_TOKEN, guard
from workbench.server.messages import in_pages_words
from workbench.server.view import Looking, view_of
from workbench.server.work import Step, Work, last_steps
from workbench.server.worker import Workers
from workbench.spec import first_fault

_HERE = Path(__file__).parent
Json = dict[str, Any]


def create_app(folder: Folder, workers: Workers, token: str, port: int) -> Flask:
    app, desk = Flask(__name__, static_folder=None), Desk(folder, workers, token)
    app.jinja_loader = FileSystemLoader([_HERE / "templates", TEMPLATES])
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.filters |= {"words": in_pages_words, "flag": flag_of}
    app.jinja_env.globals |= {"fields": fields, "folder": folder, "menu": MENU}
    guard(app, token, port)
    app.get("/")(desk.index)
    app.get("/static/<path:name>")(_script)
    app.get("/scripts/<token>/<path:name>")(_script)  # a module's imports keep its path, but not its query
    changing = (desk.change, desk.upload, desk.reopen, desk.refresh, desk.undo, desk.redo, desk.discard)
    keeping = (desk.save, desk.write_tables, desk.download)
    for action in (*changing, *keeping, desk.view, desk.run, desk.figure, desk.progress, desk.cancel):
        app.post(f"/{action.__name__}")(action)
    for kind in (WorkbenchError, ValidationError, HTTPException):
        app.register_error_handler(kind, _refusal)
    return app


def _script(name: str, token: str = "") -> Response:
    """Windows' registry may give scripts another type, and a browser then refuses them."""
    return send_from_directory(_HERE / "static", name, mimetype="text/javascript")


def _refusal(error: HTTPException | ValidationError | WorkbenchError) -> tuple[Json | str, int]:
    if isinstance(error, HTTPException):
        message, status = error.description or "", error.code or 400
    else:
        message = f"Cannot use {first_fault(error)}." if isinstance(error, ValidationError) else error.message
        status = 403 if isinstance(error, OutsideTheFolder) else 422
    if request.method == "GET":
        return render_template("refused.html", message=message), status
    return {"error": in_pages_words(message), "is_of_earlier_start": message == WITHOUT_TOKEN}, status


def _asked(name: str, default: Any = "") -> Any:
    """From the request's JSON; or from its address, if it carries a file."""
    body = request.get_json() if request.is_json else request.args
    value = body.get(name, default) if isinstance(body, dict) else default
    return value if isinstance(value, type(default)) else default


class Desk:
    """What can be asked of the page. It holds no work of its own: that is in the folder."""

    def __init__(self, folder: Folder, workers: Workers, token: str) -> None:
        self._folder, self._workers, self._token = folder, workers, token
        self._writing, self._is_newly_started = threading.Lock(), True

    def _step(self) -> Step:
        return Step(self._folder, _asked("at")) if _asked("at") else Step.first(self._folder)

    def _job(self, job: Callable[..., Any], *arguments: Any) -> Any:
        """It is given the step and its work, and runs in another process."""
        step = self._step()
        return self._workers.run(_asked("job") or secrets.token_hex(), job, step, step.read(), *arguments)

    def index(self) -> Any:
        """The first tab after a start goes on with the last work."""
        was_newly_started, self._is_newly_started = self._is_newly_started, False
        if was_newly_started and "at" not in request.args and (steps := last_steps(self._folder)):
            return redirect(f"/?token={self._token}&at={steps[0][0].at}")
        return render_template("index.html", token=self._token, most_bytes=MAX_BYTES)

    # Each of these makes a new step.

    def _changed(self, change: Callable[[Step, Work], None]) -> Json:
        step = self._step()
        before = step.read()
        before.remark = ""
        work = before.model_copy(deep=True)
        with self._writing:
            change(step, work)
        if work == before:
            return {"at": _asked("at")}
        work.step_before = step.at if before.tables else ""
        shown = outcome.current_key(step, before)
        if shown and shown != outcome.current_key(step, work):
            work.earlier_result = shown
        return {"at": step.followed_by(work).at, "has_new_table": len(work.tables) > len(before.tables)}

    def change(self) -> Json:
        if (change := CHANGES.get(_asked("change"))) is None:
            raise InputError("The page asked for an unknown change. Reload it.")
        return self._changed(lambda step, work: change(step, work, **_asked("arguments", {})))

    def upload(self) -> Json:
        """`where` is the answer to its question: "instead" or "beside"."""
        name, content, where = _asked("name", "table.txt"), request.get_data(), _asked("where")
        if not where and tables.is_another_of_that_name(step := self._step(), step.read(), name, content):
            question = f"Another {name} is among your tables. OK replaces it with this one. Cancel keeps both."
            return {"at": _asked("at"), "question": question}
        return self._changed(lambda step, work: tables.add(step, work, name, content, beside=where == "beside"))

    def refresh(self) -> Json:
        return self._changed(tables.in_step_with_the_folder)

    def reopen(self) -> Json:
        step = Step.first(self._folder)
        work = self._workers.run(_asked("job") or secrets.token_hex(), specs.reopened, step, _asked("name"))
        return {"at": step.followed_by(work).at}

    def undo(self) -> Json:
        step = self._step()
        return {"at": step.left_for(Step(self._folder, step.read().step_before or step.at)).at}

    def redo(self) -> Json:
        return {"at": self._step().left_for(Step(self._folder, _asked("to"))).at}

    def discard(self) -> Json:
        Step(self._folder, _asked("name")).discard()
        return {"at": ""}

    # These leave the work as it is.

    def view(self) -> Json:
        if not _asked("at"):
            return {
                "html": render_template("start.html", bundled=bundled(), steps=last_steps(self._folder)),
                "title": "",
            }
        view = self._job(view_of, Looking.model_validate(_asked("looking", {})))
        title = view.result.name if view.result else view.work.name or next(iter(view.labels), "")
        html = render_template("work.html", view=view, work=view.work, found=view.preview, bundled=bundled())
        return {"html": html, "title": title, "figures": view.result.version if view.result else ""}

    def run(self) -> Json:
        """A fault is given back as it is, for `view` to put at its field."""
        step = self._step()
        try:
            step.keep_results(specs.key_of(step, step.read()), self._job(running.run))
        except OutsideTheFolder:
            raise
        except WorkbenchError as error:
            return {"fault": error.message}
        return {"fault": ""}

    def figure(self) -> Json:
        picture, count = self._job(outcome.picture, max(_asked("number", 0), 0), _asked("width", 1200))
        html = render_template("figure.html", picture=picture, is_of_fit=_asked("is_of_fit", False)) if picture else ""
        return {"html": html, "count": count}

    def save(self) -> Json:
        to_save = self._job(outcome.to_save, _asked("replace", False))
        if isinstance(to_save, str):
            return {"question": to_save}
        with self._writing:
            self.write_tables()
            return {"message": to_save.write(self._folder.root)}

    def write_tables(self) -> Json:
        """The edited ones are not in the folder until the command needs them."""
        step = self._step()
        for table in step.read().tables_in_use:
            self._folder.add(table.name, step.path_of(table).read_bytes())
        return {}

    def download(self) -> Response:
        if _asked("figure"):
            name, content = self._job(outcome.figure_file, _asked("figure"), _asked("to"))
        else:
            name, content = self._job(outcome.export_file, _asked("to"), _asked("T"))
        return send_file(io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=name)

    def progress(self) -> Json:
        return {"progress": self._workers.progress(_asked("job"))}

    def cancel(self) -> Json:
        self._workers.cancel(_asked("job"))
        return {}

"""What the user has chosen on the page, and how it is kept in the folder.

Every change is stored as a new step, and no step is ever altered. A tab's address names its step. So a reload, Back or
a restart loses nothing, undo is the step before, and two tabs cannot disturb each other. An empty file marks each step
at which a tab was left, for the first screen to list.
"""

import hashlib
import re
import secrets
import shutil
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import ClassVar, Literal

from pydantic import Field, ValidationError

from workbench.errors import InputError
from workbench.files import write_all
from workbench.server.folder import Folder
from workbench.spec import Record

Typed = str | bool | list[str]  # what a field holds
Task = Literal["fit", "compare"]


class Table(Record):
    """A copy of one file. Edits give a new copy, so the user's own file is never changed."""

    name: str  # by which the command knows it
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    chosen_as: str  # the name of the file that the user gave. Giving it again replaces this table
    is_edited: bool = False
    original: tuple[str, str] | None = None  # of an edited copy: the name and the checksum that it had before
    is_on: bool = True


class Work(Record):
    """A spec as it was typed, so that a slip in one field costs no other. `specs.py` reads it."""

    tables: list[Table] = Field(default_factory=list)
    task: Task = "fit"
    #: By field: under "reading" those that both tasks share, and under each task its own.
    typed: dict[str, dict[str, Typed]] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)
    weights: dict[str, str] = Field(default_factory=dict)
    #: FILE:LINE, by `selection`. One line may hold several properties, and be sound in all but one.
    excluded: dict[str, list[str]] = Field(default_factory=dict)
    awaited: list[str] = Field(default_factory=list)  # the checksums of a reopened result's files
    name: str = ""
    step_before: str = ""
    earlier_result: str = Field(default="", pattern="^[0-9a-f]*$")  # the key of the one that was last shown
    remark: str = ""  # on the last change

    @property
    def tables_in_use(self) -> list[Table]:
        return [table for table in self.tables if table.is_on]

    @property
    def selection(self) -> str:
        """The chosen property, phase and sheets."""
        chosen = [self.typed.get("reading", {}).get(name, "") for name in ("property", "phase", "sheet")]
        return "|".join("|".join(one) if isinstance(one, list) else str(one) for one in chosen)

    @property
    def left_out(self) -> list[str]:
        return self.excluded.get(self.selection, [])


@dataclass(frozen=True)
class Step:
    """One step of one piece of work, as in "3fa81c02-7"."""

    folder: Folder
    at: str
    _writing: ClassVar[threading.Lock] = threading.Lock()

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[0-9a-f]{8}-\d{1,9}", self.at):
            raise InputError("This address names no work. Go to the start.")

    @classmethod
    def first(cls, folder: Folder) -> "Step":
        return cls(folder, f"{secrets.token_hex(4)}-0")

    def _path(self, *parts: str) -> Path:
        return self.folder.of_the_page(self.at.partition("-")[0], *parts)

    def read(self) -> Work:
        if self.at.endswith("-0"):
            return Work()
        try:
            return Work.model_validate_json(self._path(f"{self.at}.json").read_bytes())
        except (OSError, ValidationError):
            raise InputError("This work has been discarded, or is of another folder. Go to the start.") from None

    def followed_by(self, work: Work) -> "Step":
        with self._writing:
            step = Step(self.folder, f"{self.at.partition('-')[0]}-{max(self._numbers(), default=0) + 1}")
            write_all({self._path(f"{step.at}.json"): work.model_dump_json(indent=1).encode()})
        return self.left_for(step)

    def left_for(self, step: "Step") -> "Step":
        """A tab goes from this step to that."""
        step.read()
        with self._writing:
            self._mark.unlink(missing_ok=True)
            write_all({step._mark: b""})
        return step

    @property
    def _mark(self) -> Path:
        return self._path(f"{self.at}.last")

    @property
    def left_on(self) -> datetime:
        return datetime.fromtimestamp(self._mark.stat().st_mtime).astimezone()

    def _numbers(self) -> list[int]:
        return [int(number) for path in self._path().glob("*-*.json") if (number := path.stem[9:]).isdigit()]

    def keep_table(self, name: str, content: bytes, **others: object) -> Table:
        table = Table.model_validate({"name": name, "sha256": hashlib.sha256(content).hexdigest(), **others})
        with self._writing:
            write_all({self.path_of(table): content})
        return table

    def path_of(self, table: Table) -> Path:
        return self._path(table.sha256[:16], table.name)

    def keep_results(self, key: str, texts: Sequence[str]) -> None:
        """Each is a result's JSON, or why one isotherm has none."""
        with self._writing:
            shutil.rmtree(self._path(key), ignore_errors=True)
            write_all({self._path(key, f"{i:04}.json"): text.encode() for i, text in enumerate(texts)})

    def results(self, key: str) -> list[Path]:
        return sorted(self._path(key).glob("*.json")) if key else []

    def discard(self) -> None:
        """With all the work's steps, unless another tab went its own way in it. What was saved stays."""
        self._mark.unlink(missing_ok=True)
        if not any(self._path().glob("*.last")):
            shutil.rmtree(self._path(), ignore_errors=True)


def last_steps(folder: Folder) -> list[tuple[Step, Work]]:
    """Those at which any tab was left, the newest first."""
    found = []
    for path in folder.of_the_page().glob("*/*.last"):
        with suppress(InputError, OSError):  # another tab may just have moved on
            found.append((path.stat().st_mtime_ns, step := Step(folder, path.stem), step.read()))
    return [(step, work) for _, step, work in sorted(found, key=lambda one: -one[0])]

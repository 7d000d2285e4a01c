"""The one folder that the page reads and writes. Every name that comes from the browser becomes a path here."""

import os
from collections.abc import Collection
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from workbench.errors import InputError
from workbench.files import require_ours, safe_name, write_all
from workbench.readers.sources import TABLE_SUFFIXES, bundled, content_of

PAGES_OWN = ".workbench-page"


class OutsideTheFolder(InputError):
    pass


@dataclass(frozen=True)
class Folder:
    root: Path  # resolved

    def inside(self, *parts: str) -> Path:
        return self._within(self.root, parts)

    def _within(self, start: Path, parts: tuple[str, ...]) -> Path:
        """Each part is one plain name, and no link leads out."""
        are_plain = all(part.isprintable() and part == Path(part).name and part[:1] != "." for part in parts)
        if not are_plain or not start.joinpath(*parts).resolve().is_relative_to(self.root):
            raise OutsideTheFolder(f"{'/'.join(parts)} is not in the page's folder. Drop the file on the page instead.")
        return start.joinpath(*parts)

    def table(self, name: str) -> Path:
        """As for the command, a file of the user's wins over a bundled dataset."""
        if (path := self.inside(name)).is_file():
            return path
        if shipped := bundled().get(name.removesuffix(".csv")):
            return shipped
        raise InputError(f"{name} is not in the page's folder. Drop it on the page.")

    def of_the_page(self, *parts: str) -> Path:
        """Where the page keeps its work."""
        return self._within(self.root / PAGES_OWN, parts)

    def saved(self, name: str) -> Path:
        """A saved result, as the command names it: fits/NAME.json, or reports/NAME/result.json."""
        parts = name.split("/")
        if parts[0] not in ("fits", "reports"):
            raise OutsideTheFolder(f"{name} is no result in the page's folder. Copy it into fits/.")
        return self.inside(*parts)

    def constants(self, name: str) -> Path:
        """A table, or a saved fit."""
        return self.saved(name) if name.startswith("fits/") else self.table(name)

    def tables(self) -> list[str]:
        return [name for name in self._names(self.root) if Path(name).suffix.casefold() in TABLE_SUFFIXES]

    def fits(self) -> list[str]:
        return [f"fits/{name}" for name in self._names(self.root / "fits") if name.endswith(".json")]

    def comparisons(self) -> list[str]:
        folders = sorted((self.root / "reports").glob("[!.]*"))
        return [f"reports/{folder.name}/result.json" for folder in folders if "result.json" in self._names(folder)]

    def _names(self, folder: Path) -> list[str]:
        files = (path for path in sorted(folder.glob("[!.]*")) if path.is_file())
        return [path.name for path in files if path.resolve().is_relative_to(self.root)]

    def content_of(self, name: str) -> bytes | None:
        """Of the table that the command would read under this name, if there is one."""
        try:
            return content_of(self.table(name))[1]
        except InputError:
            return None

    def free_name(self, wanted: str, content: bytes, taken: Collection[str] = ()) -> str:
        """The first name like this one that no file has, unless it has this very content."""
        stem, suffix = safe_name(Path(wanted).stem), Path(wanted).suffix.casefold()
        suffix = suffix if suffix in TABLE_SUFFIXES else ".txt"
        names = (f"{stem}-{i}{suffix}" if i > 1 else stem + suffix for i in count(1))
        if wanted not in taken and self.content_of(wanted) == content:
            return wanted
        return next(name for name in names if name not in taken and self.can_hold(name, content))

    def can_hold(self, name: str, content: bytes) -> bool:
        return not os.path.lexists(self.root / name) or self.content_of(name) == content

    def add(self, name: str, content: bytes) -> None:
        """Keep a table as a file, so that the command can repeat a fit of it. It replaces no other file."""
        if self.content_of(name) != content:
            require_ours(self.inside(name), lambda _: False)
            write_all({self.inside(name): content})

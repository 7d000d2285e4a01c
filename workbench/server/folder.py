"""The one folder that the page reads and writes. Every name that comes from the browser becomes a path here."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from workbench.errors import InputError
from workbench.files import safe_name, write_all
from workbench.readers.sources import TABLE_SUFFIXES, bundled


class OutsideTheFolder(InputError):
    pass


@dataclass(frozen=True)
class Folder:
    root: Path  # resolved

    def inside(self, *parts: str) -> Path:
        """Each part is one plain name, and no link leads out."""
        are_plain = all(part.isprintable() and part == Path(part).name and part[:1] != "." for part in parts)
        if not are_plain or not self.root.joinpath(*parts).resolve().is_relative_to(self.root):
            raise OutsideTheFolder(f"{'/'.join(parts)} is not in the page's folder. Drop the file on the page instead.")
        return self.root.joinpath(*parts)

    def table(self, name: str) -> Path:
        """As for the command, a file of the user's wins over a bundled dataset."""
        if (path := self.inside(name)).is_file():
            return path
        if shipped := bundled().get(name.removesuffix(".csv")):
            return shipped
        raise InputError(f"{name} is not in the page's folder. Drop it on the page.")

    def constants(self, name: str) -> Path:
        """A table, or a saved fit as the command names it."""
        return self.fit(name.removeprefix("fits/")) if name.startswith("fits/") else self.table(name)

    def fit(self, name: str) -> Path:
        return self.inside("fits", name)

    def tables(self) -> list[str]:
        return [name for name in self._names(self.root) if Path(name).suffix.casefold() in TABLE_SUFFIXES]

    def fits(self) -> list[str]:
        return [name for name in self._names(self.root / "fits") if name.endswith(".json")]

    def _names(self, folder: Path) -> list[str]:
        files = (path for path in sorted(folder.glob("[!.]*")) if path.is_file())
        return [path.name for path in files if path.resolve().is_relative_to(self.root)]

    def add(self, wanted: str, content: bytes) -> str:
        """Keep an upload as a file, so that the command can repeat a fit of it. It replaces no other file."""
        stem, suffix = safe_name(Path(wanted).stem), Path(wanted).suffix.casefold()
        suffix = suffix if suffix in TABLE_SUFFIXES else ".txt"
        paths = (self.inside(f"{stem}-{i}{suffix}" if i > 1 else stem + suffix) for i in count(1))
        path = next(path for path in paths if not path.exists() or (path.is_file() and path.read_bytes() == content))
        if not path.exists():
            write_all({path: content})
        return path.name

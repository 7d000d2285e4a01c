"""Where the bundled data lie, and writing files so that no earlier result is ever lost."""

import os
import re
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from workbench.errors import InputError, WorkbenchError

_PACKAGE = Path(__file__).parent
_INSTALLED = _PACKAGE / "bundled"
DATA = _INSTALLED if _INSTALLED.is_dir() else _PACKAGE.parent / "data"  # or else this is a checkout
_TEMPORARY = re.compile(r"\..*\.(?:json|html|csv|svg|png|pdf|workbench)\.([1-9]\d{0,8})\.tmp")
_LONGEST_WRITE = 600  # s
MANIFEST = ".workbench"
_WINDOWS_DEVICE = re.compile(
    r"(?i)^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³])(?=\.|$)"
)  # no file there can have such a name


def safe_name(text: str) -> str:
    """Any text as one harmless file name.

    >>> safe_name("../<b>R32 + CO₂")
    'b-R32-CO₂'
    """
    name = re.sub(r"[^\w.]+|\.{2,}", "-", text).encode()[:120].decode(errors="ignore")
    return _WINDOWS_DEVICE.sub(r"\g<0>_", name.strip("-.")) or "result"


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every file under a temporary name, and rename them only when all are complete."""
    temporary = {path: path.with_name(f".{path.name}.{os.getpid()}.tmp") for path in contents}
    for folder in {path.parent for path in contents}:
        _remove_leftovers(folder)
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary[path].write_bytes(content)
        for path in contents:
            temporary[path].replace(path)
    except OSError as error:
        raise WorkbenchError(
            f"Cannot write {path}: {error.strerror}. Earlier results are whole. Free some space, "
            "or choose another --out."
        ) from error
    finally:
        for leftover in temporary.values():
            with suppress(OSError):
                leftover.unlink()


def _remove_leftovers(folder: Path) -> None:
    """The temporary files of runs that were killed. Those of a run that is still writing stay."""
    with suppress(OSError):
        for path in list(folder.glob(".*.tmp")):
            if (match := _TEMPORARY.fullmatch(path.name)) and not _may_be_writing(int(match[1]), path):
                path.unlink(missing_ok=True)


def _may_be_writing(process: int, path: Path) -> bool:
    if time.time() - path.stat().st_mtime > _LONGEST_WRITE:  # its number may be another process's by now
        return False
    if sys.platform == "win32":  # where os.kill would end the process
        return True
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    except PermissionError:  # it is another user's
        pass
    return True


def require_ours(path: Path, is_ours: Callable[[bytes], bool]) -> None:
    """Refuse to replace a file that the workbench did not write."""
    if path.exists() and not (path.is_file() and is_ours(path.read_bytes())):
        raise InputError(
            f"{path} was not written by the workbench, or has been edited. Move it, or choose another --name or --out."
        )


def files_of_ours(folder: Path) -> set[str]:
    manifest = folder / MANIFEST
    names = manifest.read_text("utf-8").splitlines() if manifest.is_file() else []
    return {name for name in names if name == Path(name).name}


def write_folder(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Replace what the folder's manifest lists with `contents`, and leave the user's own files alone."""
    manifest, ours = folder / MANIFEST, files_of_ours(folder)
    for name in contents.keys() - ours:
        require_ours(folder / name, lambda _: False)
    # The manifest is renamed first, so that a killed run leaves no file of ours unlisted.
    listing = "\n".join(sorted(ours | contents.keys())).encode()
    write_all({manifest: listing} | {folder / name: content for name, content in contents.items()})
    if stale := ours - contents.keys():
        for path in folder.iterdir():
            if path.name in stale:
                path.unlink()
        write_all({manifest: "\n".join(sorted(contents)).encode()})

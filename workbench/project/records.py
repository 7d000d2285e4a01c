"""What each result was made from, so that only what has changed is done again."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from workbench import __version__
from workbench.files import write_all
from workbench.project.entries import Entry
from workbench.readers.sources import content_of


class Records:
    """They are kept beside the project file. If they are lost or damaged, everything is merely done again."""

    def __init__(self, project_file: Path) -> None:
        self.path = Path(f".{project_file.stem}-run.json")
        self.by_name: dict[str, list[str]] = {}
        with suppress(OSError, ValueError, TypeError):
            self.by_name = dict(json.loads(self.path.read_bytes()))

    def is_up_to_date(self, entry: Entry, inputs: str) -> bool:
        """It is not if its result was replaced or its report removed."""
        has_report = Path("reports", entry.name, "index.html").is_file()
        return has_report and self.by_name.get(entry.name) == [inputs, _checksum_of_result(entry)]

    def note(self, entry: Entry, inputs: str) -> None:
        self.by_name[entry.name] = [inputs, _checksum_of_result(entry)]
        write_all({self.path: json.dumps(self.by_name, indent=1, sort_keys=True).encode()})


def checksum_of_inputs(entry: Entry) -> str:
    """Of its options, of every file that it reads, and of this release."""
    contents = [hashlib.sha256(content_of(file)[1]).hexdigest() for file in entry.files]
    inputs = [__version__, entry.spec.model_dump(mode="json"), dict(entry.figures), contents]
    return hashlib.sha256(json.dumps(inputs).encode()).hexdigest()


def _checksum_of_result(entry: Entry) -> str:
    return hashlib.sha256(entry.result_path.read_bytes()).hexdigest() if entry.result_path.is_file() else ""

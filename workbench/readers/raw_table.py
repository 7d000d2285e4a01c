"""What every format of file is turned into."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from workbench.fluids import Fluid
from workbench.readers.block import Block


@dataclass
class RawTable:
    """One source, before its cells are read."""

    name: str
    sha256: str
    blocks: list[Block]
    keys: dict[str, list[str]] = field(default_factory=dict)  # from "# key: value" lines
    fluids: list[str | Fluid] = field(default_factory=list)
    constants: list[Fluid] = field(default_factory=list)  # what it says of fluids that no library knows
    remarks: list[str] = field(default_factory=list)  # of what was skipped
    assumptions: list[str] = field(default_factory=list)
    meanings: Mapping[str, str] = field(default_factory=dict)  # the user's --column settings
    other_heading: str = ""  # one that says that the rows are of something that cannot be used

    def key(self, name: str) -> str:
        return "; ".join(self.keys.get(name, []))

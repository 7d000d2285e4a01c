"""The text of flags as Python values."""

import re
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.readers.option_texts import NUMBER, READERS
from workbench.readers.units import parse_amount
from workbench.spec import ReadOptions

#: These say which fits a run makes, and what they are called. The command deals with them itself.
_OF_THE_RUN = ("data", "name", "per_isotherm")


def arguments(context: Any, spec: type[ReadOptions]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The flags that are fields of this spec: the arguments of `load`, and the others. One not given is None."""
    reading, others = dict[str, Any](), dict[str, Any]()
    for flag in context.command.params:
        if flag.name in spec.model_fields and flag.name not in _OF_THE_RUN:
            text = context.params[flag.name]
            if text is None or text is False or text in ((), []):
                value = None
            else:
                value = READERS[flag.metavar](text, flag.opts[0]) if flag.metavar in READERS else text
            (reading if flag.name in ReadOptions.model_fields else others)[flag.name] = value
    return reading, others


def grid(texts: list[str] | None, quantity: str) -> list[float] | None:
    """Values and FIRST:LAST:STEP ranges, in SI. A unit holds for the values before it.

    >>> grid(["0.1,1:2:0.5MPa"], "P")
    [100000.0, 1000000.0, 1500000.0, 2000000.0]
    """
    values: list[float] = []
    for text in texts or ():
        unit, own = "", list[float]()
        for part in reversed(text.split(",")):
            match = re.fullmatch(rf"\s*({NUMBER})(?::({NUMBER}):({NUMBER}))?\s*([^\d:.][^:]*)?", part)
            if not match:
                raise InputError(
                    f"Cannot read --{quantity} {text!r}. Give values like 1,2,5 or FIRST:LAST:STEP, then any unit."
                )
            first, last, step = float(match[1]), float(match[2] or match[1]), float(match[3] or 1)
            unit = match[4] or unit  # the parts are read from the last to the first
            if not (step > 0 and 0 <= (last - first) / step < 1e6):
                raise InputError(f"--{quantity} {part}: give FIRST:LAST:STEP, rising, in fewer than a million steps.")
            steps = first + step * np.arange(int((last - first) / step + 1e-9) + 1)
            own = [parse_amount(f"{value:.12g} {unit}", quantity) for value in steps] + own
        values += own
    return values or None


def fractions(text: str | None, flag: str) -> list[float] | None:
    """With a % at the end, all are percentages.

    >>> fractions("23/25/52%", "--w")
    [0.23, 0.25, 0.52]
    """
    if text is None:
        return None
    try:
        numbers = [float(part.strip(" %")) for part in re.split("[,/]", text)]
    except ValueError:
        raise InputError(f"Cannot read {flag} {text!r}. Give a fraction for each fluid, as in 0.4,0.6.") from None
    return [number / 100 for number in numbers] if text.rstrip().endswith("%") else numbers

"""What a user can ask of the figures: a journal's width, a style sheet, and PDF files."""

import os
import re
from typing import Any

from workbench.errors import InputError
from workbench.report.drawing import Look

_COLUMNS = {"single": "85mm", "double": "175mm"}  # most journals' widths are within 5 mm of these
_INCHES = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1.0, "pt": 1 / 72.27}
_PRINT_DPI = 600


def look_of(width: str | None = None, style: str | os.PathLike[str] | None = None, pdf: bool = False) -> Look:
    settings: dict[Any, Any] = {"savefig.dpi": _PRINT_DPI} if width else {}
    formats = ("svg", "png", "pdf") if pdf or width or style else ("svg", "png")
    return Look(_inches(width) if width else None, settings | (_sheet(style) if style else {}), formats)


def _inches(width: str) -> float:
    """
    >>> round(_inches("single"), 2), _inches("3.5 in")
    (3.35, 3.5)
    """
    match = re.fullmatch(r"(\d+\.?\d*) ?(mm|cm|in|pt)", _COLUMNS.get(str(width).casefold(), str(width)).strip())
    if not match or not 2 <= (inches := float(match[1]) * _INCHES[match[2]]) <= 20:
        raise InputError(f"Cannot use --width {width}. Give single, double, or a length from 51mm to 500mm.")
    return inches


def _sheet(style: str | os.PathLike[str]) -> dict[Any, Any]:
    from matplotlib import rc_params_from_file

    try:
        return dict(rc_params_from_file(os.path.abspath(style), fail_on_error=True, use_default_template=False))
    except OSError as error:
        raise InputError(f"Cannot read --style {style}: {error.strerror}. Name a .mplstyle file.") from None
    except (ValueError, KeyError) as error:
        raise InputError(f"--style {style} is no Matplotlib style sheet: {error}. Correct it.") from None

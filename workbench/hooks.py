"""What results and datasets need of the layers that are built on them, and so cannot import.

The package's `__init__` plugs it in here instead.
"""

from collections.abc import Callable
from typing import Any

#: How one shows itself in Python and in notebooks, by format: "text" or "html". That is the work of `report`.
RENDERERS: dict[str, Callable[[Any], str]] = {}
#: What is wrong with a result that was opened, or "", by its type. Only `predictors` know what a model needs.
INSPECTORS: dict[str, Callable[[Any], str]] = {}

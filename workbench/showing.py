"""How a result or a dataset shows itself in Python and in notebooks.

That is the work of `report`, which is built on results and datasets, so they cannot import it. The package's
`__init__` plugs it in here instead.
"""

from collections.abc import Callable
from typing import Any

#: By format, "text" or "html".
RENDERERS: dict[str, Callable[[Any], str]] = {}

"""Starting CoolProp, which is imported only when needed.

It takes seconds, nearly all for the superancillary equations of its 120 fluids. A process that is ours alone starts it
without them, and gives a fluid its own when it is first used. The values are the same to the last bit.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any

from workbench.hooks import IN_OWN_PROCESS

_WITHOUT_SUPERANCILLARIES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"


def library() -> Any:
    return _started()[0]


@cache
def _started() -> tuple[Any, bool]:
    """The library, and whether its fluids lack their superancillaries. In a user's program they never do."""
    if not IN_OWN_PROCESS.is_set() or "CoolProp" in sys.modules or _WITHOUT_SUPERANCILLARIES in os.environ:
        return import_module("CoolProp.CoolProp"), False
    os.environ[_WITHOUT_SUPERANCILLARIES] = "1"
    try:
        with _without_output():
            coolprop = import_module("CoolProp.CoolProp")
            coolprop.get_global_param_string("fluids_list")  # which loads them
    finally:
        del os.environ[_WITHOUT_SUPERANCILLARIES]
    coolprop.set_config_bool(coolprop.OVERWRITE_FLUIDS, True)
    return coolprop, True


@contextmanager
def _without_output() -> Iterator[None]:
    """CoolProp prints a line on that setting, which would land in a table or in JSON."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)


@cache
def ready(name: str) -> str:
    """A fluid's name in CoolProp, once it can be calculated."""
    coolprop, lacks_superancillaries = _started()
    if lacks_superancillaries:
        definition = coolprop.get_fluid_param_string(name, "JSON")
        coolprop.add_fluids_as_JSON("HEOS", definition)
        for other in re.findall(r'"reference_fluid":\s*"([^"]+)"', definition):  # of its viscosity or conductivity
            if (own := coolprop.get_fluid_param_string(other, "name")) != name:
                ready(own)
    return name

"""Options as the command takes them, so that a result can say how to repeat it."""

import re
import shlex
import sys

#: Arguments whose flag is in the singular, since it is given once for each item.
_ONE_AT_A_TIME = {"columns": "column", "pairs": "pair"}


def flags_of(name: str, value: object) -> list[str]:
    """The flags that give an option this value.

    >>> flags_of("bounds", {"k12": (0, None)}), flags_of("temperature_dependent", True)
    (['--bounds=k12=0:'], ['--temperature-dependent'])
    """
    flag = f"--{_ONE_AT_A_TIME.get(name, name).replace('_', '-')}"
    if value is None or value is False:
        return []
    if value is True:
        return [flag]
    if isinstance(value, dict):
        return [f"{flag}={key}={_as_text(item)}" for key, item in value.items()]
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return [f"{flag}={item}" for item in value]
    return [f"{flag}={_as_text(value)}"]


def _as_text(value: object) -> str:
    if isinstance(value, tuple):  # the two ends of a range
        return ":".join(map(_as_text, value))
    if isinstance(value, list):
        return ",".join(map(_as_text, value))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def quoted(text: str) -> str:
    """A flag's value for a message. Every shell takes double quotes, unless the text has some of its own."""
    return f"'{text}'" if '"' in text else f'"{text}"'


def command_line(words: list[str]) -> str:
    """One line for the shell of this system."""
    if sys.platform == "win32":  # cmd and PowerShell both know double quotes, and cmd knows no others
        return " ".join(word if re.fullmatch(r"[\w./=:+\\-]+", word) else _for_windows(word) for word in words)
    return shlex.join(words)


def _for_windows(word: str) -> str:
    return '"' + word.replace('"', '""') + '"'

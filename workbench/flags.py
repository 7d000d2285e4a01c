"""Between Python's arguments and the command's flags: for the command that repeats a result, and for messages."""

import json
import re
import shlex
import sys
from collections.abc import Mapping

#: Arguments whose flag is in the singular, since it is given once for each item.
_ONE_AT_A_TIME = {"columns": "column", "pairs": "pair", "weights": "weight"}
_SWITCHES = ("force", "temperature_dependent", "boyle_as_point")
_DICTIONARIES = ("columns", "u", "fix", "start", "bounds", "weights")
_WITHOUT_AN_ARGUMENT = {"--each": "separate calls", "--out": "folder"}
#: In a message, the word after a flag is its value, unless it is one of these.
_PROSE = (
    "adds|alone|and|as|by|cannot|for|gives|go|goes|has|have|holds|in|instead|is|mean|must|names|needs|of|one|or|out|to|value"
    "|values|with"
)
_VALUE = rf"""(?:"[^"]*"|'[^']*'|(?!(?:{_PROSE})\b(?![-=:/+]|\.\w)|--)\S+?(?=[.,:;]?(?:\s|$)))"""
#: Text in quotes is a command, or the user's own. A flag may repeat, as in --column "a=T [K]" --column "b=x1".
_MENTION = re.compile(
    rf"""`[^`]*`|"[^"]*"|(?<![\w/-])(?P<flag>--[A-Za-z][\w-]*+)(?!\.\w)(?: {_VALUE}(?: (?P=flag) {_VALUE})*)?"""
)


def flag_of(name: str) -> str:
    return f"--{_ONE_AT_A_TIME.get(name, name).replace('_', '-')}"


def flags_of(name: str, value: object) -> list[str]:
    """The flags that give an option this value.

    >>> flags_of("bounds", {"k12": (0, None)}), flags_of("temperature_dependent", True)
    (['--bounds=k12=0:'], ['--temperature-dependent'])
    """
    flag = flag_of(name)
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


def flags_in(message: str) -> list[str]:
    """The flags that a message names, in its order."""
    return [match["flag"] for match in _MENTION.finditer(message) if match["flag"]]


def with_labels(message: str, labels: Mapping[str, str]) -> str:
    """A message for the page, with a field's label in place of each flag.

    >>> print(with_labels("Give --fluids A,B. Leave --like out.", {"--fluids": "Fluids", "--like": "Start from"}))
    Give “Fluids” = A,B. Leave “Start from” out.
    """

    def reworded(mention: re.Match[str]) -> str:
        if (flag := mention["flag"]) not in labels:
            return mention[0]
        values = [text.strip() for text in mention[0].split(flag) if text.strip()]
        return f"“{labels[flag]}”" + (f" = {', '.join(values)}" if values else "")

    return _MENTION.sub(reworded, message)


def with_arguments(message: str) -> str:
    """A message for a Python caller, with an argument in place of each flag.

    >>> print(with_arguments("Give --T-max or --fluids A,B. Leave --like out, or give --force."))
    Give T_max= or fluids="A,B". Leave like= out, or give force=True.
    """

    def reworded(mention: re.Match[str]) -> str:
        is_followed_by_another = mention["flag"] and message.startswith(" --", mention.end())
        return _as_argument(mention) + ("," if is_followed_by_another else "")

    if "--column as " in message:
        message = re.sub(r'\bas "([^"]+)=([^"=]*)"', r'as {"\1": "\2"}', message)
    return _MENTION.sub(reworded, message).replace("columns= as {", "columns={")


def _as_argument(mention: re.Match[str]) -> str:
    flag = mention["flag"]
    if not flag:
        return mention[0]
    if flag in _WITHOUT_AN_ARGUMENT:
        return mention[0].replace(flag, _WITHOUT_AN_ARGUMENT[flag])
    name = flag.removeprefix("--").replace("-", "_")
    name = next((plural for plural, singular in _ONE_AT_A_TIME.items() if singular == name), name)
    if name in _SWITCHES:
        return mention[0].replace(flag, f"{name}=True")
    values = [_unquoted(text.strip()) for text in mention[0].split(flag) if text.strip()]
    if not values:
        return f"{name}="
    if name not in _DICTIONARIES:
        return f"{name}={_as_python(values[0]) if len(values) == 1 else json.dumps(values, ensure_ascii=False)}"
    if "=" not in values[0]:
        return f"{name}[{quoted(values[0])}]"
    settings = (value.rpartition("=") for value in values)
    return f"{name}={{{', '.join(f'{quoted(key)}: {quoted(value)}' for key, _, value in settings)}}}"


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _as_python(text: str) -> str:
    """
    >>> [_as_python(text) for text in ("764", "0.4,0.6", "250:300:10", "bar,degC")]
    ['764', '[0.4, 0.6]', 'range(250, 301, 10)', '"bar,degC"']
    """
    if steps := re.fullmatch(r"(\d+):(\d+):(\d+)", text):
        return f"range({steps[1]}, {int(steps[2]) + 1}, {steps[3]})"
    if ends := re.fullmatch(r"(FIRST|\d+):(LAST|\d+)", text):
        return f"({ends[1]}, {ends[2]})"
    if re.fullmatch(r"-?[\d.]+(,-?[\d.]+)*", text):
        return f"[{text.replace(',', ', ')}]" if "," in text else text
    return quoted(text)

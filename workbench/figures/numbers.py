"""A parameter in print: rounded to its error, and with its unit."""

import math

from workbench.results import Parameter


def with_error(parameter: Parameter, digits: int = 0) -> tuple[str, str, str]:
    """Value, standard error and interval, rounded to two digits of the error; the value to at least `digits` digits.

    >>> with_error(Parameter(value=0.023205, stderr=0.002702, interval=(0.01709, 0.02932)))
    ('0.0232', '0.0027', '0.0171 to 0.0293')
    """
    if not parameter.stderr:
        return f"{parameter.value:.{max(digits, 6)}g}", "", ""
    place = math.floor(math.log10(parameter.stderr)) - 1

    def text(value: float | None, least: int = 0) -> str:
        if value is None:
            return "unbounded"
        shown = min(max(math.floor(math.log10(abs(value) or 1)) - place + 1, least, 1), 12)
        if least or not -7 <= place <= 4:
            return f"{value:.{shown}g}"
        if place > 0 and abs(value) < 10**place:  # far less than its error, but not 0
            return f"{value:.2g}" if abs(value) < 100 else f"{float(f'{value:.2g}'):.0f}"
        return f"{round(value, -place):.{max(-place, 0)}f}"

    interval = " to ".join(map(text, parameter.interval)) if parameter.interval else ""
    return text(parameter.value, digits), text(parameter.stderr), interval


def with_unit(name: str, parameter: Parameter) -> str:
    return f"{name} [{parameter.unit}]" if parameter.unit else name

"""Messages that the checks of both kinds of table share."""

from workbench.results import Notice


def times(ratio: float) -> str:
    return f"about {ratio:,.0f} times" if ratio > 1 else f"about 1/{1 / ratio:,.0f} of"


def pressure_unit(file: str, ratio: float, what: str) -> Notice:
    message = f"{file}: the pressures are {times(ratio)} what {what}. Check their unit, and any --constants."
    return Notice(code="pressure-unit", message=message)

"""Places in a file, as a message names them."""

from collections.abc import Iterable

_MOST_PLACES, _MOST_LINES = 8, 5


def listed(places: list[str], most: int = _MOST_PLACES) -> str:
    text = ", ".join(places[:most])
    return text if len(places) <= most else f"{text} and {len(places) - most} more"


def lines_in_words(lines: Iterable[int]) -> str:
    """
    >>> lines_in_words([4]), lines_in_words(range(1, 8))
    ('line 4', 'lines 1, 2, 3, 4, 5 and 2 more')
    """
    distinct = [str(line) for line in sorted(set(lines))]
    word = "lines" if len(distinct) > 1 else "line"
    return f"{word} {listed(distinct, _MOST_LINES)}"


def spans(lines: list[int]) -> str:
    """Rising line numbers, in short.

    >>> spans([3, 5, 6, 7])
    'lines 3, 5-7'
    """
    runs: list[list[int]] = []
    for line in lines:
        if runs and line == runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    word = "line" if len(lines) == 1 else "lines"
    return f"{word} {listed([str(first) if first == last else f'{first}-{last}' for first, last in runs])}"

"""Several fluids in one line of text, although chemical names have commas and plus signs of their own."""

import re
from collections.abc import Iterable

_LOCANT = r"(?:\d{1,2}[a-zHRS]?|[NOSPnomp]|alpha|beta|gamma|omega|cis|trans|[αβγω])['′]*"
_PIECE = re.compile(
    "|".join(
        [
            r'"[^"]*"',
            r"\([^()]*\)|\[[^\[\]]*\]",  # (+-)-ethyl lactate
            r"\b\d{2,7}-\d\d-\d\b|\b(?:R|HC?F[CO]|CFC)[- ]?\d\w*",  # a CAS or R number's last digits are no locant
            rf"(?<![^\W_]){_LOCANT}(?:,{_LOCANT})+-(?=[^\W\d]|[(\[])",  # 1,1-difluoroethane and N,N-dimethylformamide
            r"(?s:.)",
        ]
    )
)
_SEPARATORS = (",", ";", "+", "\t")


def split_names(text: str) -> list[str]:
    """The names in a list of fluids. Quotation marks keep any name whole.

    >>> split_names("R-32,1,1-difluoroethane")
    ['R-32', '1,1-difluoroethane']
    >>> split_names('(+-)-ethyl lactate + N,N-dimethylformamide, "ethene, chloro-"')
    ['(+-)-ethyl lactate', 'N,N-dimethylformamide', 'ethene, chloro-']
    """
    names = [""]
    for piece in _PIECE.findall(text):
        if piece in _SEPARATORS:
            names.append("")
        else:
            names[-1] += piece.strip('"')
    return [name.strip() for name in names if name.strip()]


def join_names(names: Iterable[str], separator: str = ",") -> str:
    """Text that `split_names` turns back into these names."""
    names = list(names)
    plain = separator.join(names)
    if split_names(plain) == [name for name in names if name]:
        return plain
    return separator.join(f'"{name}"' for name in names)

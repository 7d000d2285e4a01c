"""Any text as LaTeX that pdflatex compiles with no package."""

import re
import unicodedata
from itertools import groupby

_SIGNS = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "±": r"$\pm$",
    "Å": r"\AA{}",
    "°": r"$^\circ$",
    "·": r"$\cdot$",
    "⋅": r"$\cdot$",
    "×": r"$\times$",
    "−": "$-$",
    "′": "$'$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS |= {
    letter: f"$\\{name}$" for letter, name in zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_UNKNOWN = "\0"


def escaped(text: str) -> str:
    r"""Letters of other scripts are printed by XeLaTeX and LuaLaTeX. pdflatex has no font for them, and prints ?.

    >>> print(escaped("5 % CO₂ in µPa·s, Müller"))
    5 \% CO$_{2}$ in $\mu$Pa$\cdot$s, M\"{u}ller
    """
    parts = []
    for is_known, letters in groupby(text, lambda letter: _letter(letter) != _UNKNOWN):
        run = "".join(letters)
        parts.append("".join(map(_letter, run)) if is_known else rf"\ifdefined\Umathchar {run}\else ?\fi{{}}")
    return "".join(parts)


def _letter(letter: str) -> str:
    if letter in _SIGNS:
        return _SIGNS[letter]
    if letter.isspace() or not letter.isprintable():
        return " "
    if letter.isascii():
        return letter

    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    plain = unicodedata.normalize("NFKC", letter)
    shift = re.match("<(super|sub)>", unicodedata.decomposition(letter))
    if shift and re.fullmatch(r"[A-Za-z0-9+()−]+", plain):
        return f"${'^' if shift[1] == 'super' else '_'}{{{plain.replace('−', '-')}}}$"
    spelt = [_letter(one) for one in plain] if plain != letter else [_UNKNOWN]
    return _UNKNOWN if _UNKNOWN in spelt else "".join(spelt)

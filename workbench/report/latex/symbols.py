"""Our own words, names and equations as LaTeX, with the symbols that a journal prints."""

import re
from collections.abc import Iterable

from workbench.figures.units import typeset
from workbench.report.latex.escaping import escaped

_GREEK = ("alpha", "beta", "gamma", "sigma", "epsilon", "omega", "Omega", "tau", "Lambda", "kappa", "nu", "rho")
_LETTERS = {"γ": r"\gamma", "α": r"\alpha", "Δ": r"\Delta "} | {name: f"\\{name}" for name in _GREEK}
#: Names whose symbol cannot be told from their spelling.
_SYMBOLS = {
    "Psat": r"P^\mathrm{sat}",
    "vapour_pressure": r"P^\mathrm{sat}",
    "RT": "RT",
    "cp0": r"c_p^\circ",
    "epsilon_k": r"(\epsilon/k)",
    "epsilon_k_ab": r"(\epsilon^\mathrm{AB}/k)",
    "kappa_ab": r"\kappa^\mathrm{AB}",
    "x1_alpha": "x_1'",
    "x1_beta": "x_1''",
    "V1_infinity": r"\bar V_1^\infty",
    "V2_infinity": r"\bar V_2^\infty",
    "κS": r"\kappa_S",
    "nD": r"n_\mathrm{D}",
}
#: In an equation, these stand for their symbols too. In a sentence they are words.
_IN_EQUATIONS = {"viscosity": r"\eta", "density": r"\rho", "conductivity": r"\lambda", "cp": "c_p", "sum": r"\sum"}
_IN_EQUATIONS |= {"surface_tension": r"\sigma", "log10": r"\log_{10}", "ln": r"\ln", "exp": r"\exp"}
_IN_EQUATIONS |= {"kinematic_viscosity": r"\nu", "sound_speed": "u", "refractive_index": r"n_\mathrm{D}", "volume": "V"}
_STEM = "|".join([*_GREEK, "[A-Za-zγα]"])
#: In a sentence, only these are symbols. R12 and B2 may be fluids there, and "a" is the article.
_IN_SENTENCES = re.compile(
    r"[TPxyqru]|V[12]|(?:[ghsV]|cp)E|[TP][cr]|T_[A-Za-z]+|[xyγ][12]"
    r"|(?:[abekl]|alpha)(?:12|21)|\w+_dT|(?:beta|gamma)[TV]|omega|nu|Δ\w{1,3}"
)
_EXPONENT = r"\^(\((?:[^()]|\([^()]*\))*\)|-?\w+(?:\.\d+)?)"
_NUMBER = r"(?:(?<![\w)\]-])-)?(?<![\w.])\d+\.?\d*(?:e[-+]?\d+)?(?![\w-])"
_TOKENS = rf"{_EXPONENT}|({_NUMBER})|((?<!['-])\b[^\W\d](?:(?![₀-₉⁰-⁹²³¹])\w)*+(?!-[^\W\d]))"


def symbol(name: str) -> str | None:
    r"""Without the dollar signs; None if the name is no symbol.

    >>> symbol("alpha12"), symbol("dk12_dT"), symbol("T_ref"), symbol("ΔP"), symbol("rows")
    ('\\alpha_{12}', '\\mathrm{d}k_{12}/\\mathrm{d}T', 'T_\\mathrm{ref}', '\\Delta P', None)
    """
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    if excess := re.fullmatch("([ghsV]|cp)E", name):
        return rf"{excess[1].replace('cp', 'c_p')}^\mathrm{{E}}"
    if name.startswith("Δ") and (of := symbol(name[1:])):
        return _LETTERS["Δ"] + of
    if (slope := re.fullmatch(r"d(\w+)_dT", name)) and (of := symbol(slope[1])):
        return rf"\mathrm{{d}}{of}/\mathrm{{d}}T"
    if match := re.fullmatch(rf"({_STEM})_?([0-9]+|ij|ji|[ijk])?|(beta|gamma)([TV])", name):
        stem, index = match[1] or match[3], match[2] or match[4]
        return _LETTERS.get(stem, stem) + (f"_{{{index}}}" if index else "")
    if negative := re.fullmatch(r"([a-z])m(\d+)", name):  # the coefficient of a negative power
        return f"{negative[1]}_{{-{negative[2]}}}"
    if (of_fluid := re.fullmatch(r"(\w+)_([12])", name)) and of_fluid[1] in _IN_EQUATIONS:
        return f"{{{_IN_EQUATIONS[of_fluid[1]]}}}_{of_fluid[2]}"
    if match := re.fullmatch(r"([A-Za-z])_([A-Za-z]+)|([TPV])([cbr])", name):
        return rf"{match[1] or match[3]}_\mathrm{{{match[2] or match[4]}}}"
    return None


def _number(text: str) -> str:
    digits, _, power = text.partition("e")
    if power:
        return rf"${digits}\times10^{{{int(power)}}}$"
    return f"${text}$" if text.startswith("-") else text


def _set(text: str, is_equation: bool) -> str:
    parts, end = [], 0
    for token in re.finditer(_TOKENS, text):
        exponent, number, name = token.groups()
        between = text[end : token.start()]
        parts.append(escaped(between.replace(" - ", " − ").replace("*", " " if is_equation else "*")))
        end = token.end()
        if exponent:
            parts.append(rf"\textsuperscript{{{_set(re.sub(r'^[(](.*)[)]$', _inside, exponent), True)}}}")
        elif number:
            parts.append(_number(number))
        else:
            is_symbol = is_equation or name in _SYMBOLS or _IN_SENTENCES.fullmatch(name)
            found = (_IN_EQUATIONS.get(name) if is_equation else None) or (symbol(name) if is_symbol else None)
            parts.append(f"${found}$" if found else escaped(name if is_equation else _as_word(name)))
    return "".join([*parts, escaped(text[end:])])


def _inside(brackets: re.Match[str]) -> str:
    return brackets[1]


def _as_word(name: str) -> str:
    return typeset(name) if re.fullmatch(r"[cdm]?m[23]|uPa|deg[CF]", name) else name.replace("_", " ")


def sentence(text: str, users_words: Iterable[str] = ()) -> str:
    r"""Where any of `users_words` stand in it, they stay as they are. What stands between ` and ` is an equation.

    >>> print(sentence("k12 = -0.02 for R12 + x_1 at T in K", ["x_1"]))
    $k_{12}$ = $-0.02$ for R12 + x\_1 at $T$ in K
    """
    own = sorted({re.escape(words) for words in users_words if words}, key=len, reverse=True)
    pieces = re.split(rf"((?<!\w)(?:{'|'.join(own) or '(?!)'})(?!\w))|`([^`]*)`", text)
    setters = (lambda piece: _set(piece, False), escaped, equation)
    return "".join(setters[i % 3](piece) for i, piece in enumerate(pieces) if piece)


def equation(text: str) -> str:
    r"""
    >>> print(equation("viscosity = A T^1.5/(T - T0)"))
    $\eta$ = $A$ $T$\textsuperscript{1.5}/($T$ $-$ $T_{0}$)
    """
    return _set(text, True)


def unit(text: str) -> str:
    r"""
    >>> print(unit("uPa s K^-0.5"), unit("m3/mol"))
    $\mu$Pa s K\textsuperscript{$-$0.5} m$^{3}$/mol
    """
    pieces = re.split(_EXPONENT, typeset(text.replace("1/K", "K^-1")))
    return "".join(
        rf"\textsuperscript{{{equation(one.replace('-', '−'))}}}" if i % 2 else escaped(one)
        for i, one in enumerate(pieces)
    )


def heading(text: str, is_parameter: bool = False) -> str:
    r"""A quantity with its unit, in the form that journals ask for.

    >>> print(heading("T [°C]"), heading("b12 [K]", True), heading("VE [cm3/mol]"))
    $T$/$^\circ$C $b_{12}$/K $V^\mathrm{E}$/(cm$^{3}$/mol)
    """
    match = re.fullmatch(r"(.*) \[(.+)\]", text)
    name = match[1] if match else text
    name = f"${found}$" if is_parameter and (found := symbol(name)) else sentence(name)
    if not match:
        return name
    return f"{name}/({unit(match[2])})" if re.search("[ /]", match[2]) else f"{name}/{unit(match[2])}"

"""The words of units that we mean. No other word reaches Pint, for which a ton is 907 kg and a gr is a grain."""

import re

# Pint's expression → its spellings, in lower case.
_SPELLINGS = {
    "K": "k к kelvin kelvins degk",
    "mK": "millikelvin",
    "degC": "c с degc degс celsius oc degreec degreesc degreecelsius degreescelsius",
    "degF": "f degf fahrenheit degreef degreesf",
    "degR": "r degr rankine",
    "Pa": "pa па",
    "hPa": "hpa",
    "kPa": "kpa кпа",
    "MPa": "mpa мпа",
    "GPa": "gpa",
    "uPa": "upa мкпа micropa",
    "bar": "bar бар",
    "mbar": "mbar мбар",
    "kbar": "kbar",
    "atm": "atm атм atmosphere atmospheres",
    "at": "at ат",
    "psi": "psi",
    "ksi": "ksi kpsi",
    "lbf/ft**2": "psf",
    "torr": "torr торр",
    "millitorr": "mtorr",
    "mmHg": "mmhg",
    "cmHg": "cmhg",
    "inHg": "inhg",
    "mm*kgf/l": "mmwater",
    "cm*kgf/l": "cmwater",
    "m*kgf/l": "mwater",
    "inch*kgf/l": "inwater",
    "ft*kgf/l": "ftwater",
    "kgf": "kgf кгс kp",
    "gf": "gf",
    "lbf": "lbf",
    "dyn": "dyn dyne dynes",
    "N": "n н",
    "kN": "kn",
    "mN": "мн",
    "s": "s sec secs сек",
    "minute": "min minute",
    "hour": "h hr hour ч",
    "m": "m м",
    "km": "km",
    "cm": "cm см",
    "cm**3": "cc",
    "dm": "dm дм",
    "ft": "ft foot feet",
    "inch": "in inch inches",
    "l": "l л",
    "ml": "ml мл",
    "dl": "dl",
    "gallon": "gal gallon gallons usgal",
    "imperial_gallon": "ukgal impgal",
    "g": "g г gm gr",
    "kg": "kg кг",
    "tonne": "tonne tonnes ton tons",
    "lb": "lb lbm lbs pound pounds",
    "slug": "slug slugs",
    "mol": "mol mols mole gmol моль",
    "kmol": "kmol kmole kgmol кмоль",
    "mol*lb/g": "lbmol",
    "J": "j дж",
    "kJ": "kj кдж",
    "erg": "erg ergs",
    "cal": "cal кал",
    "kcal": "kcal ккал",
    "Btu_it": "btu",
    "W": "w вт",
    "mW": "mw мвт",
    "kW": "kw",
    "poise": "p poise п",
    "centipoise": "cp cps cpoise сп",
    "micropoise": "up мкп upoise",
    "reyn": "reyn",
    "stokes": "st stokes",
    "centistokes": "cst centistoke centistokes сст",
}
_IN_ANY_CASE = {spelling: meaning for meaning, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_AS_WRITTEN = re.compile(r"[mu](?:g|m|mol|J|N|W|cal|bar)|M(?:g|J|N)|(?:m|n|d|da)Pa|mP|mpoise|nm|u[lL]|t")
_SPELT_OUT = re.compile(
    r"((?:nano|micro|milli|centi|deci|hecto|kilo|mega|giga)?"
    r"(?:pascal|bar|torr|gram|meter|metre|liter|litre|mole|joule|calorie|watt|newton|poise|second))s?"
)
_METRIC_ONLY = ("ton", "tons", "gr")  # beside feet or gallons, they are short or long tons, and grains
_IMPERIAL = ("ft", "inch", "gallon", "imperial_gallon", "lb", "Btu_it")
_ASSUMED = {"tons?": "the tonne of 1000 kg", "gr": "the gram", "gal(?:lons?)?": "the US gallon"}


def meanings_of(words: list[str], quantity: str) -> list[str]:
    """Pint's expression for each word of one unit; or nothing, if a word is not known or is ambiguous.

    >>> meanings_of(["ton", "m"], "density"), meanings_of(["ton", "ft"], "density")
    (['tonne', 'm'], [])
    """
    meanings = [_meaning(word, quantity) for word in words]
    is_metric = not any(meaning in _IMPERIAL for meaning in meanings)
    if not all(meanings) or (not is_metric and any(word.casefold() in _METRIC_ONLY for word in words)):
        return []
    return meanings


def _meaning(word: str, quantity: str) -> str:
    key = word.casefold()
    if quantity == "viscosity" and key in ("mpa", "мпа"):  # whatever the case, no one has a viscosity in MPa s
        return "mPa"
    if quantity == "viscosity" and key == "с":  # the Russian second, not Celsius
        return "s"
    if quantity == "T" and key == "mk":
        return "mK"
    if word == "мПа":
        return "mPa"
    if word == "Mbar":  # a megabar, or a millibar in a header with capital initials
        return ""
    if _AS_WRITTEN.fullmatch(word):
        return word
    if spelt_out := _SPELT_OUT.fullmatch(key):
        return spelt_out[1]
    return _IN_ANY_CASE.get(key, "")


def assumptions_in(unit_text: str) -> list[str]:
    """How a unit's words were taken, where they have another meaning too.

    >>> assumptions_in("lb/gal")
    ['"gal" is taken as the US gallon']
    """
    return [
        f'"{match[0]}" is taken as {meaning}'
        for word, meaning in _ASSUMED.items()
        if (match := re.search(rf"(?i)\b{word}\b", unit_text.replace("_", " ")))
    ]

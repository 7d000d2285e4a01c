"""What headers and titles call each quantity."""

import re

from workbench.quantities import QUANTITIES, quantities_of_pairs

# Names in English, German, Japanese and Russian. A symbol under two quantities is settled by its unit.
NAMES = {
    "T": r"t|т|θ|(?:sat\.? )?temp(?:erature?)?\.?|t[ _]?(?:sat|s|b)"
    r"|(?:boiling|saturation) (?:point|temp(?:erature|\.)?)|(?:飽和)?温度|температура",
    "vapour_pressure": r"p[ _^]?(?:sat|vap|vp|s|v)|(?:saturat\w+ )?vapou?r[ _]press(?:ure|\.)?"
    r"|sat(?:uration|\.)? press(?:ure|\.)?|飽和圧力"
    r"|(?:sättigungs)?dampfdruck|sättigungsdruck|(?:飽和)?蒸気圧|давление (?:насыщенного )?пара|давление насыщения",
    "P": r"p|р|(?:total |absolute )?press(?:ure)?\.?|p[ _]?abs|bubble(?: "
    "point)? pressure|p[ _]?bub(?:ble)?|druck|圧力|давление",
    "density": r"ρ|rho|d|1 ?/ ?v|(?:mass |molar )?dens(?:ity)?\.?|dichte|密度|плотность",
    "cp0": r"c_?p[ _^]?(?:0|°|o|id|ig|ideal)|c_?p ?\(ideal(?:[- ]gas)?\)"
    r"|ideal[- ]gas (?:cp|heat capacity|specific heat)",
    "heat_capacity_ratio": r"c_?p ?/ ?c_?v|κ|kappa|γ|gamma|(?:heat[- _]capacity|specific heat)[ _]ratio"
    r"|isentropenexponent|adiabatenexponent|比熱比|показатель адиабаты",
    "cv": r"(?:(?:specific heat|heat capacity),? )?c_?v(?:,? ?m)?|isochoric (?:molar |specific )*heat(?: capacity)?"
    r"|(?:specific heat|heat capacity) at constant volume|定[積容]比熱|изохорная тепло[её]мкость",
    "cp": r"c_?p(?:,? ?m)?|ср|(?:isobaric |molar |specific )*(?:heat capacity|specific heat)"
    r"|(?:spez(?:ifische|\.) )?wärmekapazität|(?:定圧)?比熱|熱容量|(?:удельная |изобарная )*тепло[её]мкость",
    "viscosity": r"μ|η|mu|eta|(?:dynamic |absolute )?visc(?:osity)?\.?|(?:dynamische )?viskosität|粘度|粘性係数|粘性率"
    r"|(?:динамическая )?вязкость",
    "conductivity": r"λ|k|κ|lambda|(?:therm(?:al|\.)?[ _]?)?cond(?:uctivity)?\.?|wärmeleitfähigkeit|熱伝導[率度]"
    r"|теплопроводность",
    "B": r"b(?:2|11|\(t\))?|в|(?:second |2nd )?virial coeff(?:icient)?\.?|(?:zweiter )?virialkoeffizient"
    r"|(?:第[2二])?ビリアル係数|(?:второй )?вириальный коэффициент",
    "latent_heat": r"h[ _]?(?:fg|lg|lv|vap)|(?:δ|d|delta)[ _]?(?:h[ _,]?(?:vap|v|fg|lv)|vap[ _]?h(?:[ _]?m)?)"
    r"|(?:r ?= ?)?h(?:''|′′|\") ?- ?h['′]"
    r"|latent heat|(?:latent |molar |specific )?(?:heat|enthalpy) of (?:vapou?ri[sz]|evapor)ation"
    r"|(?:vapou?ri[sz]|evapor)ation (?:heat|enthalpy)|verdampfungs(?:wärme|enthalpie)|(?:蒸発)?潜熱|蒸発熱"
    r"|теплота (?:парообразования|испарения)",
    "enthalpy": r"(?:specific |molar |spez\. )?enthalp(?:y|ie)|比?エンタルピー?|(?:удельная )?энтальпия",
    "entropy": r"(?:specific |molar |spez\. )?entrop(?:y|ie)|比?エントロピー?|(?:удельная )?энтропия",
    "sound_speed": r"(?:speed|vel(?:ocity|\.)) of sound|(?:sound|sonic) (?:speed|velocity|spd\.?)"
    r"|schallgeschwindigkeit|音速|скорость звука",
    "surface_tension": r"surf(?:ace|\.)? tension|oberflächenspannung|表面張力|поверхностное натяжение",
    "volume": r"(?:specific |molar |spe[cz]\.? )?vol(?:umen?|\.)?|比[体容]積|(?:удельный |молярный )?объ[её]м",
    "Z": r"compress(?:ibility|ion) factor|compressibility|p ?v ?/ ?r ?t|realgasfaktor|圧縮(?:率因子|係数|因子)"
    r"|коэффициент сжимаемости",
    "excess_enthalpy": r"(?:δ|delta ?)?h[ _,]?m?[ _^,]?(?:(?-i:E)|ex|exc|excess)(?:[ _,]?m)?"
    r"|(?:δ|d|delta)[ _]?(?:h[ _,]?mix|mix[ _]?h(?:[ _]?m)?)|h[ _^]?mix"
    r"|(?:molar )?excess (?:molar )?enthalpy|(?:molar )?(?:heat|enthalpy) of mixing|mixing enthalpy"
    r"|(?:exzess|mischungs)enthalpie|mischungswärme|過剰(?:モル)?エンタルピー?|混合熱"
    r"|избыточная энтальпия|теплота смешения",
}
# Letters that stand for many things. They count only in a header, and those of the second kind only with their unit.
_SYMBOLS = {"enthalpy": "h", "entropy": "s", "volume": "v|v[ _]?m", "Z": "z"}
_VAGUE_SYMBOLS = {
    "enthalpy": "i",
    "latent_heat": "r|l|λ",
    "sound_speed": "w|c|a|u",
    "surface_tension": "σ|sigma|γ|gamma",
    "excess_enthalpy": "(?-i:HE)",  # or helium
}
VAGUE = re.compile("|".join(_VAGUE_SYMBOLS.values()), re.IGNORECASE)
_PATTERNS = {
    quantity: re.compile(
        "|".join(filter(None, (names, _SYMBOLS.get(quantity), _VAGUE_SYMBOLS.get(quantity)))), re.IGNORECASE
    )
    for quantity, names in NAMES.items()
}
LABELS = {
    "source": r"source|ref(?:erence)?\.?|authors?|lab(?:oratory)?|quelle|出典|文献|источник",
    "kind": r"kind",
    "phase": r"phase|state|aggregatzustand|相|фаза",
    "fluid": r"fluid|substance|gas|compound|component|species|refrigerant|stoff|物質名?|流体|вещество",
}


def quantities_named(name: str) -> list[str]:
    """The quantities that a name may mean. It may be in words, a symbol, or both.

    >>> quantities_named("Temperature T"), quantities_named("pv saturation pressure"), quantities_named("γ")
    (['T'], ['vapour_pressure'], ['heat_capacity_ratio', 'surface_tension'])
    """
    if found := _meanings(re.sub(r"(?i)^(.{4,}?),? +(?:[tpkbλμηρ]|c_?p|rho)$", r"\1", name)):
        return found
    words = name.replace(",", " ").split()
    for symbol, rest in ((words[:1], words[1:]), (words[-1:], words[:-1])):
        if both := [one for one in _meanings(" ".join(rest)) if one in _meanings(" ".join(symbol))]:
            return both
    return []


def _meanings(name: str) -> list[str]:
    spellings = name.replace("_", " "), name
    found = [quantity for quantity, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, spellings))]
    # A quantity of a pair needs no entry above to be known by its own name and symbol.
    return found or [quantity for quantity in quantities_of_pairs() if name in (quantity, QUANTITIES[quantity].symbol)]

"""The registry of models and parts. One entry here puts either into every command and report."""

from dataclasses import replace
from functools import partial

from workbench.errors import InputError, did_you_mean
from workbench.fluids import Fluid
from workbench.models import alpha, liquid_mixtures, mixing
from workbench.models.activity import excess_gibbs, unifac, vapours
from workbench.models.activity.excess_gibbs import ExcessGibbs
from workbench.models.activity.vapours import Vapour
from workbench.models.alpha import AlphaFunction
from workbench.models.completion import completed
from workbench.models.correlations import caloric, formula, handbook, liquids, rescaling, virial
from workbench.models.correlations.correlation import Correlation, PropertyFunction, Setting, correlation
from workbench.models.equations_of_state import coolprop, cubic
from workbench.models.equations_of_state.alpha_fit import alpha_correlation
from workbench.models.equations_of_state.cubic_properties import from_cubic
from workbench.models.equations_of_state.ideal_gas import IDEAL_GAS, NEARLY_IDEAL
from workbench.models.equations_of_state.pc_saft import properties as pc_saft
from workbench.models.equations_of_state.pc_saft.fitting import Association, fluid_parameters
from workbench.models.equations_of_state.volume_shift import VolumeShift, alpha_and_shift, shift_correlation, shift_of
from workbench.models.estimates import gas_mixtures, hada, thermodynamic, transport
from workbench.models.interactions import Interaction
from workbench.models.mixing import MixingRule
from workbench.models.model import Model, Range
from workbench.phases import LIQUID, VAPOUR
from workbench.quantities import PROPERTIES, VANISHING, Array

_HADA = "Hada, JAERI-M 93-029 (1993)"
_MITROPOV = "Mitropov and Kletskii, The second virial coefficient of refrigerant R125 (in Russian)"
_DIPPR = "DIPPR project 801, equation"
_TRANSPORT = ("viscosity", "conductivity")


def _between(T_min: float, T_max: float) -> Range:
    return lambda name, fluid, T, P: (T_min <= T) & (T_max >= T)


def _up_to(reduced_density: float) -> Range:
    """For gases up to a density; properties of T alone are in range everywhere."""

    def in_range(name: str, fluid: Fluid, T: Array, P: Array) -> Array:
        pr = cubic.PENG_ROBINSON
        return ~(pr.packing(fluid, T, P) > reduced_density * pr.critical_packing)

    return in_range


def _not_frozen(name: str, fluid: Fluid, T: Array, P: Array) -> Array:
    """Below 0.3 Tc nearly every fluid is frozen, and T is more likely to be in °C by mistake."""
    return 0.3 * fluid.Tc < T


def _cubic(name: str, title: str, citation: str, equation: cubic.Cubic) -> Model:
    in_phase = partial(from_cubic, equation)
    model = Model(name, title, citation, in_phase(None), _not_frozen, equation.pressure, in_phase=in_phase)
    return replace(model, cubic=equation, abbreviation="vdW" if name == "vdw" else name.upper())


def _hada(name: str, short: str, cp: str, predicts: dict[str, PropertyFunction]) -> Model:
    title, in_phase = f"Hada's gas package, Cp from {cp}", partial(hada.in_phase, predicts)
    model = Model(name, title, _HADA, predicts, hada.in_range, hada.pressure, in_phase=in_phase, has_own_constants=True)
    return replace(model, abbreviation=short)


# The first cubic is the default. So is the first correlation that suits a property,
# but see tasks/fit/correlation/candidates.py.
# fmt: off
MODELS = [
    _cubic("srk", "Soave-Redlich-Kwong", "Soave, Chem. Eng. Sci. 27 (1972) 1197", cubic.SRK),
    _cubic("pr", "Peng-Robinson", "Peng and Robinson, Ind. Eng. Chem. Fundam. 15 (1976) 59", cubic.PENG_ROBINSON),
    _cubic("rk", "Redlich-Kwong", "Redlich and Kwong, Chem. Rev. 44 (1949) 233", cubic.REDLICH_KWONG),
    _cubic("vdw", "van der Waals", "van der Waals, dissertation, Leiden (1873)", cubic.VAN_DER_WAALS),

    Model("virial", "Series in 1/T", f"{_MITROPOV}, eq. 1", fits=("B", "density"), form=virial.virial,
          degrees=range(5), phase=VAPOUR, needs_pressure=True, abbreviation="Virial equation"),
    Model("antoine", "Antoine", "Antoine (1888)", fits=("vapour_pressure",), form=correlation(
        handbook.antoine, "log10(vapour_pressure) = A - B/(T + C)",
        {"A": "", "B": "{T}", "C": "{T}"}, handbook.antoine_guess, rescaling.antoine)),
    Model("wagner", "Wagner, 2.5-5 form", "Wagner (1973)", fits=("vapour_pressure",), form=correlation(
        handbook.wagner, "ln(vapour_pressure/Pc) = (a t + b t^1.5 + c t^2.5 + d t^5) Tc/T, t = 1 - T/Tc",
        dict.fromkeys("abcd", ""), handbook.wagner_guess)),
    Model("sutherland", "Sutherland", "Sutherland (1893)", fits=_TRANSPORT, phase=VAPOUR, form=correlation(
        handbook.sutherland, "value = A T^1.5/(T + S)",
        {"A": "{y} K^-0.5", "S": "K"}, handbook.sutherland_guess)),
    Model("dippr102", "DIPPR 102", f"{_DIPPR} 102", fits=_TRANSPORT, phase=VAPOUR, form=correlation(
        handbook.dippr102, "value = A T^B/(1 + C/T + D/T^2)",
        {"A": "{y} K^-B", "B": "", "C": "K", "D": "K^2"}, handbook.dippr102_guess)),
    Model("chapman-enskog", "Chapman-Enskog", f"{_HADA}, eq. 2.3.1", fits=("viscosity",), phase=VAPOUR,
          form=correlation(
        handbook.chapman_enskog, "viscosity = 2.6696e-6 sqrt(1000 M T)/(sigma^2 Omega(T/epsilon_k))",
        {"sigma": "Å", "epsilon_k": "K"}, handbook.chapman_enskog_guess)),
    Model("polynomial", "Polynomial in T", f"{_HADA}, eq. 2.2.29", fits=tuple(PROPERTIES), form=formula.polynomial,
          degrees=range(4)),
    Model("dippr107", "DIPPR 107", "Aly and Lee (1981)", fits=("cp0", "cp"), phase=VAPOUR, form=correlation(
        handbook.dippr107, "value = A + B ((C/T)/sinh(C/T))^2 + D ((E/T)/cosh(E/T))^2",
        {"A": "{y}", "B": "{y}", "C": "K", "D": "{y}", "E": "K"}, handbook.dippr107_guess)),
    Model("shomate", "Shomate", "Shomate (1954)", fits=caloric.FITS, form=caloric.shomate),
    Model("nasa7", "NASA's 7-term polynomial", "Gordon and McBride (1971)", fits=caloric.FITS, form=caloric.nasa7),
    Model("andrade", "Andrade", "Andrade (1930)", fits=("viscosity",), phase=LIQUID, form=correlation(
        liquids.andrade, "ln(viscosity) = A + B/T", {"A": "", "B": "K"}, rescaling=rescaling.logarithmic)),
    Model("vogel", "Vogel", "Vogel (1921)", fits=("viscosity",), phase=LIQUID, form=correlation(
        liquids.vogel, "ln(viscosity) = A + B/(T - T0)",
        {"A": "", "B": "{T}", "T0": "{T}"}, liquids.vogel_guess, rescaling.vogel)),
    Model("dippr101", "DIPPR 101", f"{_DIPPR} 101", fits=("vapour_pressure", "viscosity"), phase=LIQUID,
          form=correlation(
        handbook.dippr101, "value = exp(A + B/T + C ln T + D T^E)",
        {"A": "", "B": "K", "C": "", "D": "K^-E", "E": ""}, handbook.dippr101_guess, rescaling.logarithmic)),
    Model("rackett", "Rackett", "Rackett (1970)", fits=("density",), phase=LIQUID, form=correlation(
        liquids.rackett, "density = A/B^(1 + (1 - T/Tc)^(2/7))", {"A": "{y}", "B": ""}, liquids.rackett_guess)),
    Model("dippr105", "DIPPR 105", f"{_DIPPR} 105", fits=("density",), phase=LIQUID, form=correlation(
        liquids.dippr105, "density = A/B^(1 + (1 - T/C)^D)",
        {"A": "{y}", "B": "", "C": "K", "D": ""}, liquids.dippr105_guess)),
    Model("tait", "Tait", "Dymond and Malhotra (1988)", fits=("density",), form=liquids.tait, degrees=range(4),
          phase=LIQUID, needs_pressure=True),
    Model("dippr106", "DIPPR 106", f"{_DIPPR} 106", fits=VANISHING, form=liquids.dippr106, degrees=range(4)),
    Model("formula", "Your own formula", "given by the user", fits=tuple(PROPERTIES), form=formula.users_formula,
          abbreviation="Fitted equation"),

    Model("coolprop", "CoolProp's reference equations", "Bell et al., Ind. Eng. Chem. Res. 53 (2014) 2498",
          coolprop.PREDICTS, coolprop.in_range, coolprop.pressure, has_own_pairs=True, in_phase=coolprop.in_phase,
          has_own_constants=True, abbreviation="CoolProp"),
    replace(_hada("hada-pr", "Hada with PR", "Peng-Robinson (recommended)", hada.package(hada.peng_robinson)),
            gas_mixtures=gas_mixtures.HADA, gas_range=gas_mixtures.hada_range),
    _hada("hada", "Hada", "van der Waals, sign corrected", hada.package(hada.van_der_waals)),
    _hada("hada-as-printed", "Hada as printed", "van der Waals, sign as printed",
          hada.package(hada.van_der_waals, sign=-1)),
    Model("ideal-gas", "Ideal gas", f"{_HADA}, eq. 2.1.2", IDEAL_GAS, _up_to(NEARLY_IDEAL),
          gas_mixtures=gas_mixtures.IDEAL, gas_range=gas_mixtures.ideal_range),
    Model("bwr", "Benedict-Webb-Rubin, methane", f"{_HADA}, eq. 2.1.14", {"density": thermodynamic.bwr_density},
          _between(273.15, 623.15), thermodynamic.bwr_pressure, has_own_constants=True, abbreviation="BWR"),
    Model("berthelot", "Berthelot", f"{_HADA}, eqs. 2.2.16 to 2.2.19", thermodynamic.BERTHELOT, _up_to(0.1)),
    Model("riedel", "Riedel", f"{_HADA}, eq. 2.1.23", {"vapour_pressure": thermodynamic.riedel_pressure}),
    Model("wagner-table", "Wagner equations of the table of fluids", "fitted to CoolProp; see data/fluids.csv",
          {"vapour_pressure": thermodynamic.reference_vapour_pressure}, abbreviation="Wagner, tabulated"),
    Model("thodos", "Thodos and co-workers", f"{_HADA}, sections 2.3.2 and 2.4.2",
          transport.thodos(None), _up_to(transport.DENSEST), in_phase=transport.thodos, abbreviation="Thodos"),
    Model("reichenberg", "Reichenberg, non-polar", f"{_HADA}, eq. 2.3.13", {"viscosity": transport.reichenberg},
          lambda name, fluid, T, P: fluid.Tc <= T),
    Model("eucken", "Eucken", f"{_HADA}, eq. 2.4.8", {"conductivity": transport.eucken}, _up_to(0.03)),
    Model("modified-eucken", "Modified Eucken", f"{_HADA}, eq. 2.4.10", {"conductivity": transport.modified_eucken},
          _up_to(0.03)),
    Model("tsonopoulos", "Tsonopoulos, non-polar", "Tsonopoulos (1974)", {"B": thermodynamic.tsonopoulos}),
    Model("mitropov-kletskii", "Mitropov and Kletskii, R125", f"{_MITROPOV}, eq. 1",
          {"B": thermodynamic.mitropov_kletskii}, _between(180, 764), has_own_constants=True),
    Model("lemmon-jacobsen", "Lemmon and Jacobsen, R125", f"{_MITROPOV}, eq. 2", {"B": thermodynamic.lemmon_jacobsen},
          _between(172.52, 500), has_own_constants=True),

    Model("nrtl", "NRTL", "Renon and Prausnitz (1968)",
          excess=ExcessGibbs(excess_gibbs.nrtl, [*excess_gibbs.NRTL, excess_gibbs.LN_T], energy="tau_ij")),
    Model("wilson", "Wilson", "Wilson (1964)",
          excess=ExcessGibbs(excess_gibbs.wilson, excess_gibbs.WILSON, energy="ln Lambda_ij", can_split=False)),
    Model("uniquac", "UNIQUAC", "Abrams and Prausnitz (1975)",
          excess=ExcessGibbs(excess_gibbs.uniquac, excess_gibbs.UNIQUAC, needs_sizes=True, energy="ln tau_ij")),
    Model("redlich-kister", "Redlich-Kister", "Redlich and Kister (1948)", degrees=range(1, 5),
          excess=ExcessGibbs(excess_gibbs.redlich_kister, excess_gibbs.REDLICH_KISTER),
          liquid_rule=liquid_mixtures.REDLICH_KISTER),
    Model("margules", "Margules", "Margules (1895)",
          excess=ExcessGibbs(excess_gibbs.margules, excess_gibbs.AT_INFINITE_DILUTION)),
    Model("van-laar", "van Laar", "van Laar (1910), in Carlson and Colburn's form",
          excess=ExcessGibbs(excess_gibbs.van_laar, excess_gibbs.AT_INFINITE_DILUTION)),
    Model("grunberg-nissan", "Grunberg-Nissan", "Grunberg and Nissan (1949)",
          liquid_rule=liquid_mixtures.GRUNBERG_NISSAN),
    Model("mcallister", "McAllister", "McAllister (1960)", liquid_rule=liquid_mixtures.MCALLISTER),
    Model("jouyban-acree", "Jouyban-Acree", "Jouyban et al. (2005)", liquid_rule=liquid_mixtures.JOUYBAN_ACREE),
    Model("multifluid", "Multi-fluid model", "Kunz and Wagner (2012), on CoolProp's equations", is_multifluid=True,
          has_own_constants=True),
    Model("unifac", "Modified UNIFAC (Dortmund)", "Weidlich and Gmehling (1987), with the parameters published by 2016",
          excess=ExcessGibbs(unifac.unifac, []), abbreviation="mod. UNIFAC"),
    Model("pc-saft", "PC-SAFT", "Gross and Sadowski (2001), as FeOs calculates it (Rehner, Bauer and Gross, 2023)",
          pc_saft.in_phase(None), _not_frozen, pc_saft.pressure, in_phase=pc_saft.in_phase, is_pc_saft=True,
          has_own_constants=True, fluid_parameters=fluid_parameters(associates=False)),
]
# fmt: on


Part = AlphaFunction | MixingRule | Vapour | VolumeShift | Association
#: What may follow a model's name, as in pr+twu+l12 or nrtl+tsonopoulos.
PARTS: list[Part] = [
    MixingRule(
        "l12",
        "quadratic mixing rule",
        "van der Waals' one-fluid rule, with a correction to b as well as to a",
        mixing.quadratic_in_both,
        [mixing.K, Interaction("l")],
    ),
    MixingRule(
        "huron-vidal",
        "Huron-Vidal mixing rule on NRTL",
        "Huron and Vidal (1979)",
        mixing.huron_vidal,
        excess_gibbs.NRTL,
    ),
    MixingRule(
        "wong-sandler",
        "Wong-Sandler mixing rule on NRTL",
        "Wong and Sandler (1992)",
        mixing.wong_sandler,
        mixing.WONG_SANDLER,
    ),
    AlphaFunction(
        "twu",
        "Twu's α",
        "Twu et al. (1991)",
        alpha.twu,
        ("L", "M", "N"),
        "twu",
        alpha.fit_twu,
        "Tr**(N*(M - 1)) * np.exp(L*(1 - Tr**(N*M)))",
    ),
    AlphaFunction(
        "mathias-copeman",
        "Mathias and Copeman's α",
        "Mathias and Copeman (1983)",
        alpha.mathias_copeman,
        ("c1", "c2", "c3"),
        "mathias_copeman",
        alpha.fit_mathias_copeman,
        "(1 + c1*(1 - Tr**0.5) + c2*(1 - Tr**0.5)**2 + c3*(1 - Tr**0.5)**3)**2",
    ),
    Vapour(
        "tsonopoulos",
        "Tsonopoulos' second virial coefficients",
        "Tsonopoulos (1974)",
        vapours.virial,
        vapours.virial_pure_liquid,
    ),
    VolumeShift("volume-shift", "Péneloux's volume shift", "Péneloux, Rauzy and Fréze (1982)"),
    Association("2b", "2B association: one donor and one acceptor site", "Gross and Sadowski (2002)"),
]


def _key(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def named(name: str) -> Model:
    """A model by its name or title, in any case and with any punctuation; or a cubic with parts, as in pr+l12."""
    for model in reversed(MODELS):  # a user's own entry keeps its name when a later release ships one of that name
        if _key(name) in (_key(model.name), _key(model.title)):
            return model
    base, *parts = name.split("+")
    if parts:
        return _composed(named(base), [_part_named(part, name) for part in parts])
    for part in (part for part in PARTS if _key(name) == _key(part.name)):
        example = f"{'pr' if bases_of(part)[0].cubic else bases_of(part)[0].name}+{name}"
        raise InputError(f"{name} is a part, not a whole model. Name one before it, as in {example}.")
    names = [model.name for model in MODELS]
    raise InputError(f"Unknown model {name!r}.{did_you_mean(name, names)} See `workbench list models`.")


def in_print(label: str) -> str:
    """A model's name as a journal prints it. What follows a comma, as in a ranking, is kept.

    >>> in_print("nrtl, T-dependent"), in_print("pr+twu+wong-sandler"), in_print("srk+volume-shift")
    ('NRTL, T-dependent', 'PR + Twu + Wong-Sandler', 'SRK + volume shift')
    """
    name, comma, remark = label.partition(",")
    base, *parts = name.split("+")
    try:
        words = [named(base).abbreviation or named(base).title]
        for part in (_part_named(part, name) for part in parts):
            is_of_people = part.name.title().split("-")[0] in part.title
            words.append(part.name.title() if is_of_people else part.name.replace("-", " "))
    except InputError:  # a saved fit, or a model that another program had added
        return label.removesuffix(".json")
    return " + ".join(words) + comma + remark


def _part_named(name: str, whole: str) -> Part:
    for part in PARTS:
        if _key(name) == _key(part.name):
            return part
    names = [part.name for part in PARTS]
    raise InputError(
        f"Unknown part {name!r} in the model {whole}.{did_you_mean(name, names)} The parts are: {', '.join(names)}."
    )


def _composed(base: Model, parts: list[Part]) -> Model:
    """A model with its parts, which its name has in a fixed order: α function, mixing rule, vapour, volume shift."""
    model = base
    for kind in (AlphaFunction, MixingRule, Vapour, VolumeShift, Association):
        own = [part for part in parts if isinstance(part, kind)]
        if len(own) > 1:
            raise InputError(f"The parts {own[0].name} and {own[1].name} do the same job. Name one of them.")
        for part in own:
            if base not in bases_of(part):
                choices = ", ".join(one.name for one in bases_of(part))
                raise InputError(f"The part {part.name} does not go with {base.name}. Put it after one of {choices}.")
            model = _with_part(model, part)
    return model


def bases_of(part: Part) -> list[Model]:
    """The models that a part can follow."""
    if isinstance(part, Association):
        return [model for model in MODELS if model.is_pc_saft]
    return [model for model in MODELS if (model.excess if isinstance(part, Vapour) else model.cubic)]


def _with_part(model: Model, part: Part) -> Model:
    name, citation = f"{model.name}+{part.name}", f"{model.citation}; {part.citation}"
    if isinstance(part, MixingRule):
        return replace(model, name=name, citation=citation, rule=part, fits=(), form=None)
    if isinstance(part, Vapour):
        return replace(model, name=name, citation=citation, vapour=part, liquid_rule=None)
    if isinstance(part, Association):
        title, with_sites = f"{model.title} with association", fluid_parameters(associates=True)
        return replace(model, name=name, title=title, citation=citation, fluid_parameters=with_sites)
    if isinstance(part, VolumeShift):
        return _shifted(replace(model, name=name, citation=citation))
    assert model.cubic
    composed = _cubic(name, f"{model.title} with {part.title}", citation, replace(model.cubic, alpha=part.function))
    form = partial(alpha_correlation, model.title, model.cubic, part)
    return replace(composed, alpha=part, fits=("vapour_pressure",), form=form)


def _shifted(model: Model) -> Model:
    """It can be fitted to densities, besides what it could be fitted to before."""
    assert model.cubic
    equation, earlier_form = model.cubic, model.form

    def shift(fluid: Fluid) -> float:
        return shift_of(equation, fluid)[0]

    def pressure(fluid: Fluid, T: Array, density: Array) -> Array:
        return equation.pressure(fluid, T, density / (1 + shift(fluid) * density))

    def form(setting: Setting) -> Correlation:
        if earlier_form and setting.property != "density":
            return earlier_form(setting)
        return shift_correlation(model.title, equation, partial(completed, model), setting)

    in_phase = partial(from_cubic, equation, shift=shift)
    changed = replace(model, predicts=in_phase(None), in_phase=in_phase, pressure=pressure, is_shifted=True)
    together = alpha_and_shift(equation, model.alpha) if model.alpha and earlier_form else None
    return replace(changed, fits=(*model.fits, "density"), form=form, fluid_parameters=together)

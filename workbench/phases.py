"""The phases that a row can be in. No phase, which is None or an empty cell, means whichever is stable."""

from workbench.errors import InputError

LIQUID, VAPOUR = "liquid", "vapour"
SATURATED_LIQUID, SATURATED_VAPOUR = "saturated liquid", "saturated vapour"
PHASES = (LIQUID, VAPOUR, SATURATED_LIQUID, SATURATED_VAPOUR)
SATURATED = "saturated"  # both of those
LIQUID_DENSITY = 400.0  # kg/m³: nearly every liquid is denser, and nearly every gas thinner


def side_of(phase: str) -> str:
    """Liquid or vapour.

    >>> side_of("saturated liquid")
    'liquid'
    """
    return phase.removeprefix(SATURATED).strip()


def is_saturated(phase: str | None) -> bool:
    return phase is not None and phase.startswith(SATURATED)


def saturated(phase: str) -> str:
    return f"{SATURATED} {side_of(phase)}".strip()


def phase_named(name: str) -> str:
    """One of `PHASES`, or `SATURATED`, from the text of a flag.

    >>> phase_named("Saturated-Vapor"), phase_named("gas")
    ('saturated vapour', 'vapour')
    """
    spellings = {"vapor": VAPOUR, "gas": VAPOUR, "sat": SATURATED, "saturation": SATURATED}
    words = name.casefold().replace("-", " ").replace("_", " ").replace(".", " ").split()
    phase = " ".join(spellings.get(word, word) for word in words)
    if phase not in (*PHASES, SATURATED):
        choices = ", ".join(f'"{one}"' for one in PHASES)
        raise InputError(f"Unknown phase {name!r}. Give {choices}, or {SATURATED} for both of the last two.")
    return phase

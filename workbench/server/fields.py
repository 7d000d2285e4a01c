"""The page's form: one field for each of the spec's. One that is not described here still gets a plain field."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, get_args

from workbench.errors import InputError
from workbench.flags import flag_of, flags_of
from workbench.phases import LIQUID, SATURATED_LIQUID, SATURATED_VAPOUR, VAPOUR
from workbench.readers.option_texts import READERS
from workbench.server.work import Task, Typed, Work
from workbench.spec import Axis, CompareSpec, FitSpec, ReadOptions

SPECS = {"fit": FitSpec, "compare": CompareSpec}
SWITCH, ONE_OF, SOME_OF = "switch", "one of", "some of"
#: These have parts of the page to themselves, which go by these words in messages.
ELSEWHERE = {"data": "Data", "columns": "Meaning", "weights": "Weight", "exclude": "Leave out", "name": "Name"}
_OF_READING = (*ReadOptions.model_fields, "property", "force")  # they stay when the task changes


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    hint: str = ""  # an example; or of a list, what holds if nothing is chosen
    form: str = ""  # one of the three above, or the form by which `option_texts` reads it
    common_for: str = ""  # the kinds of data and the tasks for which it is in plain sight
    choices: tuple[str, ...] = ()  # if they do not depend on the data or the folder

    def value(self, typed: Typed) -> Any:
        if self.form not in READERS or not isinstance(typed, str):
            return typed
        is_repeated = "=" in self.form or self.form == "NAME,..."
        return _as_the_command_has_it(READERS[self.form]([typed] if is_repeated else typed, flag_of(self.name)))

    def typed(self, value: Any) -> Typed:
        """The reverse."""
        if self.form in (SWITCH, SOME_OF):
            return value
        return ", ".join(flag.partition("=")[2] for flag in flags_of(self.name, value))


def _as_the_command_has_it(value: Any) -> Any:
    """It prints 15 digits, and must give the same result."""
    return float(f"{value:.15g}") if isinstance(value, float) else value


PHASES = (LIQUID, VAPOUR, SATURATED_LIQUID, SATURATED_VAPOUR)
_DESCRIBED = [
    Field("fluids", "Fluids", "as the file says, or R32,R125", common_for="all"),
    Field("property", "Property", "not chosen", ONE_OF, "several properties"),
    Field("sheet", "Sheets", form=SOME_OF, common_for="several sheets"),
    Field("T", "T of all rows", "25 °C"),
    Field("P", "P of all rows", "1 atm"),
    Field("phase", "Phase", "as the file says", ONE_OF, choices=PHASES),
    Field("decimal", "Decimal mark", "as the cells show", ONE_OF, choices=("point", "comma")),
    Field("lines", "Lines of every table", "5:12", "FIRST:LAST"),
    Field("constants", "Your constants", form=SOME_OF),
    Field("force", "Go on although the checks refuse", form=SWITCH),
    Field("model", "Models", form=SOME_OF, common_for="all"),
    Field("pairs", "Pairs of the blend", form=SOME_OF, common_for="blend"),
    Field("temperature_dependent", "Let parameters follow T", form=SWITCH, common_for="pair, liquid mixture"),
    Field("per_isotherm", "Fit each isotherm apart", form=SWITCH, common_for="pair, liquid mixture"),
    Field("degree", "Degree of a series", "3, or a range: 2-6", "N|N-M", "pure fluid, liquid mixture"),
    Field("boyle", "Boyle temperature", "509 K", "T", "B"),
    Field("formula", "Your own equation", "a*T**b", common_for="pure fluid"),
    Field("k12", "k12 of the cubics", "0", common_for="pair"),
    Field("fix", "Fixed parameters", "k12=0.1, l12=0", "NAME=VALUE", "all"),
    Field("objective", "Minimise", "the usual", ONE_OF, "all"),
    Field("uncertainty", "Error bars", "covariance", ONE_OF, "all", ("profile", "bootstrap", "sources")),
    Field("tolerance", "Tolerance in %", "1", common_for="compare"),
    Field("units", "Units", "bar,degC", common_for="all"),
    Field("baseline", "Zero line of the deviations", "the fit, or the best", ONE_OF, "all"),
    Field("against", "Axis of the deviations", "the usual", ONE_OF, "all", get_args(Axis)),
    Field("like", "Start from a saved fit", "none", ONE_OF),
    Field("vary", "Also fit", "alpha12", "NAME,..."),
    Field("start", "Starting values", "k12=0.1", "NAME=VALUE"),
    Field("bounds", "Bounds", "k12=0:0.3", "NAME=LOW:HIGH"),
    Field("T_ref", "Reference temperature", "the rows' mean", "T"),
    Field("T_min", "Lowest T to fit", "250 K", "T"),
    Field("T_max", "Highest T to fit", "80 °C", "T"),
    Field("u", "Standard uncertainties", "P=0.1%, T=0.02 K", "COLUMN=SIZE"),
    Field("loss", "Loss", "squares", ONE_OF, choices=("huber",)),
    Field("powers", "Powers of T", "0,1,2,-2", "N,N,..."),
    Field("boyle_as_point", "Add the Boyle point as a row instead", form=SWITCH),
    Field("one_liquid", "Fit as one liquid across a gap", form=SWITCH),
    Field("samples", "Bootstrap refits", "1000"),
    Field("seed", "Bootstrap seed", "0"),
]


def fields_of(task: Task) -> list[Field]:
    """A comparison's units are those of its figures, and are not in its spec."""
    names = [name for name in (*SPECS[task].model_fields, "units") if name not in ELSEWHERE]  # type: ignore[attr-defined]
    fields = {field.name: field for field in _DESCRIBED if field.name in names}
    return [*fields.values(), *(Field(name, name.replace("_", " ")) for name in names if name not in fields)]


def field_named(name: str, task: Task) -> Field:
    for field in fields_of(task):
        if field.name == name:
            return field
    raise InputError(f"There is no field {name!r}. Reload the page.")


def section_of(field: Field, task: Task) -> str:
    return "reading" if field.name in _OF_READING else task


def typed_in(work: Work) -> dict[str, Typed]:
    """What the fields of its task hold."""
    return work.typed.get("reading", {}) | work.typed.get(work.task, {})


def is_common(field: Field, kinds: Iterable[str]) -> bool:
    return not {"all", *kinds}.isdisjoint(field.common_for.split(", "))


def labels_by_flag() -> dict[str, str]:
    labels = {field.name: field.label for task in get_args(Task) for field in fields_of(task)} | ELSEWHERE
    return {flag_of(name): label for name, label in labels.items()}

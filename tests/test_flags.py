"""An error names flags on the command line, and arguments in Python."""

import ast
import inspect
import re

import pytest
from support import INPUTS, ROOT

import workbench as wb
from workbench.flags import with_arguments
from workbench.spec import FitSpec


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Give --model virial.", 'Give model="virial".'),
        ("Give --property one of: cp, B.", "Give property= one of: cp, B."),
        ("as in --boyle 764 --boyle-as-point.", "as in boyle=764, boyle_as_point=True."),
        ("give --u P=0.1%.", 'give u={"P": "0.1%"}.'),
        ("--fix S: no such parameter.", 'fix["S"]: no such parameter.'),
        ('--column "a, b=T [K]" --column "2=ignore".', 'columns={"a, b": "T [K]", "2": "ignore"}.'),
        ('Give --phase "saturated liquid" or --pair.', 'Give phase="saturated liquid" or pairs=.'),
        ("--exclude one.csv:3 names no row", 'exclude="one.csv:3" names no row'),
        ('--x.csv, line 2: "--force" is no number. Run `pip install --upgrade pint`.', None),
    ],
)
def test_a_flag_becomes_its_argument(message, expected):
    assert with_arguments(message) == (expected or message)


def test_one_mistake_is_told_in_each_callers_words(run):
    with pytest.raises(wb.InputError, match=r"^boyle= is for a pure fluid"):
        wb.fit("proust-1979", boyle=300)
    assert run("fit", "proust-1979", "--boyle", 300).err.startswith("Error: --boyle is for a pure fluid")


def test_advice_works_as_printed():
    path = INPUTS / "bad-percent-as-fraction.csv"
    with pytest.raises(wb.InputError) as refusal:
        wb.load(path)
    columns = ast.literal_eval(re.search(r"columns=(\{.*\})", str(refusal.value))[1])
    assert all("%" in meaning for meaning in columns.values())


def messages():
    """The text of every error that Python callers can meet, with 7 for whatever is filled in."""
    for path in (ROOT / "workbench").rglob("*.py"):
        calls = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Raise))
        for node in (node for call in calls for node in ast.walk(call)):
            if isinstance(node, ast.JoinedStr | ast.Constant) and path.parent.name not in ("cli", "server"):
                parts = node.values if isinstance(node, ast.JoinedStr) else [node]
                yield "".join(str(part.value) if isinstance(part, ast.Constant) else "7" for part in parts)


def test_every_flag_in_a_message_has_an_argument():
    functions = (wb.load, wb.fit, wb.compare, wb.table, wb.export, wb.write_report, wb.reproduce, wb.run)
    arguments = {*FitSpec.model_fields, *(name for one in functions for name in inspect.signature(one).parameters)}
    named = set()
    for message in messages():
        named |= set(re.findall(r"(?<![\w\"])(\w+)=", with_arguments(message))) - set(re.findall(r"(\w+)=", message))
    assert len(named) > 25
    assert named <= arguments

"""The help of a command: its arguments without Python's types, and many flags in groups by purpose."""

from typing import Any

from typer.core import TyperCommand

_GROUPS = {
    "Reading the data": "DATA... --fluids --property --phase --constants --column --lines --T --P --sheet --decimal "
    "--force",
    "The model": "--model --like --pair --k12 --formula --degree --powers --temperature-dependent --T-ref --vary"
    " --one-liquid",
    "The parameters": "--fix --start --bounds --boyle --boyle-as-point",
    "Which rows, and how they count": "--exclude --weight --T-min --T-max --objective --loss --u --tolerance",
    "Error bars": "--uncertainty --samples --seed",
    "Many fits": "--per-isotherm --each --jobs --scheduler",
    "Figures": "--baseline --against --units --width --style --pdf",
    "Output": "--out --name --no-report --json",
}


class PlainHelp(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(str(one.metavar) for one in self.params if one.param_type_name == "argument")]

    def records(self, ctx: Any) -> dict[str, tuple[str, str]]:
        """Each line of the help, by its argument or flag."""
        found = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usage = str(parameter.metavar) if parameter.param_type_name == "argument" else record[0]
                found[usage.split()[0]] = usage, record[1]
        return found

    def format_options(self, ctx: Any, formatter: Any) -> None:
        with formatter.section("Options"):
            formatter.write_dl(list(self.records(ctx).values()))


class WithGroupedFlags(PlainHelp):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        records = self.records(ctx)
        for heading, flags in _GROUPS.items():
            if own := [records.pop(flag) for flag in flags.split() if flag in records]:
                with formatter.section(heading):
                    formatter.write_dl(own)
        with formatter.section("Other"):
            formatter.write_dl(list(records.values()))

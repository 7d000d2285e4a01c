"""The help of a command with many flags, in groups by purpose."""

from typing import Any

from typer.core import TyperCommand

_GROUPS = {
    "Reading the data": "DATA... --fluids --property --phase --constants --column --T --P --sheet --decimal --force",
    "The model": "--model --like --pair --k12 --formula --degree --powers --temperature-dependent --T-ref --vary",
    "The parameters": "--fix --start --bounds --boyle --boyle-as-point",
    "Which rows, and how they count": "--exclude --T-min --T-max --objective --loss --u --tolerance",
    "Error bars": "--uncertainty --samples --seed",
    "Many fits": "--per-isotherm --each --jobs --scheduler",
    "Figures": "--units --width --style --pdf",
    "Output": "--out --name --no-report --json",
}


class WithGroupedFlags(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        records = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                records[record[0].split()[0]] = record
        for heading, flags in _GROUPS.items():
            if own := [records.pop(flag) for flag in flags.split() if flag in records]:
                with formatter.section(heading):
                    formatter.write_dl(own)
        with formatter.section("Other"):
            formatter.write_dl(list(records.values()))

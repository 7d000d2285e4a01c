"""The commands and their flags. A flag that is named like a field of the spec reaches it by `values.arguments`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import workbench as wb
from workbench.cli.help import PlainHelp, WithGroupedFlags

app = typer.Typer(
    help="Fit thermophysical models to measurements, and compare them with tables. Try: workbench fit proust-1979",
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    add_completion=False,
    no_args_is_help=True,
)

Data = Annotated[
    list[str], Argument(metavar="DATA...", help="Files, names of bundled datasets, or - for standard input.")
]
Saved = Annotated[Path, Argument(metavar="RESULT.json", help="A saved result.")]
Fluids = Annotated[str | None, Option(metavar="A,B", help="The fluids; x1 is the fraction of A.")]
Constants = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="A table of your own constants, or a saved fit to take them from; may repeat."),
]
Columns = Annotated[
    list[str] | None, Option("--column", metavar="HEADER=MEANING", help='What a column is, as in "p=P [bar]".')
]
ConstantT = Annotated[
    str | None, Option("--T", metavar="VALUE", help="T of a table without that column, in K or with a unit.")
]
ConstantP = Annotated[str | None, Option("--P", metavar="VALUE", help="P of a table without that column, as in 5MPa.")]
Sheet = Annotated[list[str] | None, Option(metavar="NAME", help="A workbook's sheet, by name or number; may repeat.")]
Decimal = Annotated[
    str | None, Option(metavar="point|comma", help="The decimal mark, where 1,544 could be read both ways.")
]
LineRange = Annotated[
    str | None,
    Option(metavar="FIRST:LAST", help="The lines that hold the data. With --column by number, it reads any cells."),
]
Property = Annotated[str | None, Option(metavar="NAME", help="One property, such as viscosity.")]
Phase = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help='liquid, vapour, "saturated liquid" or "saturated vapour". '
        "Rows that state no phase get this one, and rows of another are left out.",
    ),
]
Units = Annotated[
    str | None,
    Option(metavar="LIST", help="Units for figures and coefficients, as in mmHg,degC. 'file' takes the file's own."),
]
Width = Annotated[str | None, Option(metavar="single|double|LENGTH", help="A journal's column width, or as in 120mm.")]
Style = Annotated[Path | None, Option(metavar="FILE.mplstyle", help="A Matplotlib style sheet for the figures.")]
Pdf = Annotated[bool, Option("--pdf", help="Write figures as PDF and tables as LaTeX too, as --width and --style do.")]
Baseline = Annotated[
    str | None, Option(metavar="MODEL", help="A model or saved fit, as the zero line of the deviation figure.")
]
Against = Annotated[str | None, Option(metavar="T|P|density|x1", help="The horizontal axis of the deviation figure.")]
Pair = Annotated[
    list[Path] | None,
    Option("--pair", metavar="FIT.json", help="A saved fit of two of a blend's fluids. Give one for each pair."),
]
K12 = Annotated[float | None, Option(metavar="VALUE", help="k12 for a cubic that has not been fitted.")]
Out = Annotated[Path, Option(metavar="DIR", help="Where fits/ and reports/ go.", show_default=False)]
Name = Annotated[str | None, Option("--name", metavar="NAME", help="The result's name; by default the first file's.")]
NoReport = Annotated[bool, Option("--no-report", help="Draw no report.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON, and nothing else.")]
Force = Annotated[bool, Option("--force", help="Go on although the checks refuse the data.")]


def _version(asked: bool) -> None:
    if asked:
        print(wb.__version__)
        raise typer.Exit


@app.callback()
def _root(version: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False) -> None:
    pass


@app.command(cls=WithGroupedFlags)
def fit(
    context: typer.Context,
    data: Data,
    model: Annotated[
        list[str] | None, Option(metavar="NAME", help="A model, or auto. Repeat it to rank several.")
    ] = None,
    fluids: Fluids = None,
    constants: Constants = None,
    like: Annotated[
        Path | None, Option(metavar="RESULT.json", help="Take model, constants and options from a saved fit.")
    ] = None,
    objective: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="What is minimised. Mixtures: x, pressure, pressure-vapour, temperature or likelihood. "
            "One fluid: relative, absolute or logarithmic.",
        ),
    ] = None,
    per_isotherm: Annotated[bool, Option("--per-isotherm", help="Fit each temperature apart.")] = False,
    temperature_dependent: Annotated[
        bool, Option("--temperature-dependent", help="Let a mixture's parameters change with T.")
    ] = False,
    one_liquid: Annotated[
        bool, Option("--one-liquid", help="Fit VLE as one liquid, although the rows show a gap.")
    ] = False,
    T_ref: Annotated[
        str | None, Option("--T-ref", metavar="T", help="The T at which such a k12 is reported; by default the mean.")
    ] = None,
    property: Property = None,
    formula: Annotated[str | None, Option(metavar="TEXT", help='Your own equation, as in "a*T**b/(1 + c/T)".')] = None,
    degree: Annotated[
        str | None, Option(metavar="N|N-M", help="Degree of a series in T or x. A range is ranked.")
    ] = None,
    powers: Annotated[
        str | None, Option(metavar="N,N,...", help="Powers of T in a polynomial, as in 0,1,2,-2.")
    ] = None,
    boyle: Annotated[str | None, Option(metavar="T", help="Make B zero at this temperature.")] = None,
    boyle_as_point: Annotated[bool, Option("--boyle-as-point", help="Add that zero as one more row instead.")] = False,
    fix: Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="Hold a parameter at this value.")] = None,
    start: Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="Also try this starting value.")] = None,
    bounds: Annotated[
        list[str] | None, Option(metavar="NAME=LOW:HIGH", help="Limit a parameter; LOW or HIGH may be empty.")
    ] = None,
    T_min: Annotated[str | None, Option("--T-min", metavar="T", help="Leave colder rows out of the fit.")] = None,
    T_max: Annotated[str | None, Option("--T-max", metavar="T", help="Leave hotter rows out of the fit.")] = None,
    exclude: Annotated[list[str] | None, Option(metavar="[FILE:]LINE", help="Leave a row out of the fit.")] = None,
    loss: Annotated[str | None, Option(metavar="squares|huber", help="huber gives outliers less weight.")] = None,
    u: Annotated[
        list[str] | None, Option("--u", metavar="COLUMN=SIZE", help="A standard uncertainty, as in P=0.1%.")
    ] = None,
    uncertainty: Annotated[
        str | None, Option(metavar="covariance|profile|bootstrap|sources", help="How intervals are found.")
    ] = None,
    samples: Annotated[int | None, Option(metavar="N", help="Bootstrap refits; 1000 by default.")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The bootstrap's seed; 0 by default.")] = None,
    tolerance: Annotated[
        float | None, Option(metavar="PERCENT", help="Count the rows that deviate by less; 0.5 by default.")
    ] = None,
    each: Annotated[bool, Option("--each", help="Fit each file on its own, and write one summary.")] = False,
    jobs: Annotated[int | None, Option(min=1, metavar="N", help="Processes for --each; by default all cores.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run --each on a Dask cluster.")] = None,
    columns: Columns = None,
    T: ConstantT = None,
    P: ConstantP = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    force: Force = False,
    out: Out = Path(),
    name: Name = None,
    no_report: NoReport = False,
    json: Json = False,
    vary: Annotated[
        list[str] | None, Option(metavar="NAME,...", help="Free a parameter that is held by default.")
    ] = None,
    phase: Phase = None,
    units: Units = None,
    width: Width = None,
    style: Style = None,
    pdf: Pdf = False,
    lines: LineRange = None,
    weights: Annotated[
        list[str] | None,
        Option("--weight", metavar="NAME=W", help="Weigh a source, file or measurement. With 0 it is only scored."),
    ] = None,
    baseline: Baseline = None,
    against: Against = None,
) -> None:
    """Fit a model to data; write fits/NAME.json and a report.

    \b
    Examples:
      workbench fit mine.csv --fluids R32,R125
      workbench fit mine.csv --fluids ethanol,water --model auto
      workbench fit psat.xlsx --model antoine --units mmHg,degC
      workbench fit new.csv --like fits/old.json --exclude 12
    """
    from workbench.cli import fits, values
    from workbench.report.looks import look_of
    from workbench.report.painters import painters
    from workbench.spec import FitSpec

    reading, options = values.arguments(context, FitSpec)
    run = fits.Run(reading, options, out, name, report=None if no_report else look_of(width, style, pdf), as_json=json)
    if each and not per_isotherm:
        raise typer.Exit(run.each(data, jobs, scheduler))
    if each or jobs or scheduler:
        raise wb.InputError("--jobs and --scheduler go with --each, and --each does not go with --per-isotherm.")
    with painters(not no_report):
        raise typer.Exit(run.per_isotherm(data) if per_isotherm else run.together(data))


@app.command(cls=WithGroupedFlags)
def compare(
    context: typer.Context,
    data: Data,
    model: Annotated[
        list[str] | None, Option(metavar="NAME", help="A model or saved fit; may repeat. By default, all.")
    ] = None,
    fluids: Fluids = None,
    constants: Constants = None,
    property: Property = None,
    k12: K12 = None,
    tolerance: Annotated[float | None, Option(metavar="PERCENT", help="Exit with 1 if a row deviates by more.")] = None,
    columns: Columns = None,
    T: ConstantT = None,
    P: ConstantP = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    force: Force = False,
    out: Out = Path(),
    name: Name = None,
    no_report: NoReport = False,
    json: Json = False,
    phase: Phase = None,
    pairs: Pair = None,
    units: Units = None,
    width: Width = None,
    style: Style = None,
    pdf: Pdf = False,
    lines: LineRange = None,
    baseline: Baseline = None,
    against: Against = None,
) -> None:
    """Rank models, or saved fits, against tables.

    \b
    Examples:
      workbench compare steam-table.txt --fluids water
      workbench compare new.csv --model fits/old.json --tolerance 1
      workbench compare ternary.csv --pair a.json --pair b.json --pair c.json
    """
    from workbench.cli import terminal, values
    from workbench.report import drawn
    from workbench.report.looks import look_of
    from workbench.report.painters import painters
    from workbench.report.saving import save
    from workbench.spec import CompareSpec

    look = None if no_report else look_of(width, style, pdf)
    reading, options = values.arguments(context, CompareSpec)
    with painters(not no_report):
        result = wb.compare(data, name=name, **reading, **options)
        try:
            terminal.show_result(result, json)  # the numbers need not wait for the figures
        finally:  # also if nobody reads them
            written, remarks = save(result, report := drawn(result, look, units), out)
    if isinstance(report, wb.WorkbenchError):
        raise report
    terminal.warn(remarks)
    terminal.show_written(written[-1:], json)
    raise typer.Exit(1 if result.passed is False else 0)


@app.command(cls=PlainHelp)
def check(
    context: typer.Context,
    data: Data,
    fluids: Fluids = None,
    constants: Constants = None,
    columns: Columns = None,
    T: ConstantT = None,
    P: ConstantP = None,
    sheet: Sheet = None,
    decimal: Decimal = None,
    json: Json = False,
    phase: Phase = None,
    lines: LineRange = None,
) -> None:
    """Show how each column was read, and what looks wrong."""
    from workbench.cli import listings, values
    from workbench.spec import ReadOptions

    reading, _ = values.arguments(context, ReadOptions)
    listings.show_check(wb.load(data, **reading), json)


@app.command(cls=PlainHelp)
def table(
    model: Annotated[str | None, Option(metavar="NAME", help="A model, or a saved fit.")] = None,
    fluids: Fluids = None,
    T: Annotated[
        list[str] | None,
        Option("--T", metavar="VALUES", help="Temperatures, as 300,350 or FIRST:LAST:STEP; in K, or add a unit."),
    ] = None,
    P: Annotated[
        list[str] | None, Option("--P", metavar="VALUES", help="Pressures, with a unit at the end, as in 0.1,1,5MPa.")
    ] = None,
    x1: Annotated[
        list[str] | None, Option("--x1", metavar="VALUES", help="Liquid mole fractions, as in 0:1:0.1.")
    ] = None,
    property: Property = None,
    k12: K12 = None,
    constants: Constants = None,
    out: Annotated[
        Path | None, Option(metavar="FILE.csv|DIR", help="Write the table there, and do not print it.")
    ] = None,
    name: Annotated[str, Option("--name", metavar="NAME", help="The file's name in DIR.")] = "table",
    json: Json = False,
    phase: Annotated[
        list[str] | None,
        Option(metavar="NAME", help='liquid, vapour, "saturated liquid", "saturated vapour", or saturated for both.'),
    ] = None,
    pairs: Pair = None,
    z: Annotated[str | None, Option("--z", metavar="LIST", help="A blend's mole fractions, as in 0.4,0.2,0.4.")] = None,
    w: Annotated[str | None, Option("--w", metavar="LIST", help="A blend's mass fractions, in place of --z.")] = None,
    units: Annotated[
        str | None, Option(metavar="LIST", help="Units of the columns, as in bar,degC. 'file' takes a saved fit's own.")
    ] = None,
) -> None:
    """Print a model's values as a CSV that fit and compare read.

    \b
    Examples:
      workbench table --model coolprop --fluids R134a --T 250:330:20 --phase saturated
      workbench table --model fits/mine.json --T 300 --x1 0:1:0.1
    """
    from workbench.cli import listings, values

    grid: dict[str, Any] = {"T": values.grid(T, "T"), "P": values.grid(P, "P"), "x1": values.grid(x1, "x1")}
    grid |= {"z": values.fractions(z, "--z"), "w": values.fractions(w, "--w"), "pairs": pairs}
    frame = wb.table(model, fluids, property=property, k12=k12, constants=constants, phase=phase, units=units, **grid)
    listings.show_table(frame, out, name, json)


@app.command(cls=PlainHelp)
def report(
    result: Saved,
    out: Out = Path(),
    name: Annotated[
        str | None, Option("--name", metavar="NAME", help="The report's folder; by default the result's name.")
    ] = None,
    units: Units = None,
    width: Width = None,
    style: Style = None,
    pdf: Pdf = False,
    baseline: Baseline = None,
    against: Against = None,
) -> None:
    """Redraw a report from a saved result alone."""
    from workbench.cli import terminal
    from workbench.files import safe_name

    saved = wb.read_result(result)
    folder = out / "reports" / safe_name(name or saved.name)
    index = wb.write_report(
        saved, folder, units=units, width=width, style=style, pdf=pdf, baseline=baseline, against=against
    )
    terminal.show_result(saved, False)
    terminal.show_written([index])


@app.command(cls=PlainHelp)
def export(
    result: Annotated[list[Path], Argument(metavar="RESULT.json...", help="A saved fit, or one for each pair.")],
    to: Annotated[
        str, Option(metavar="FORM", help="coolprop, teqp, thermo, python, latex, csv, aspen, dwsim, feos or project.")
    ],
    T: Annotated[str | None, Option("--T", metavar="T", help="The temperature at which to export a k12(T).")] = None,
    units: Units = None,
) -> None:
    """Print a fit's parameters in a form that another program reads."""
    from workbench.cli import terminal
    from workbench.readers.option_texts import temperature
    from workbench.report.beside_coolprop import cost_of_replacing
    from workbench.report.exports.fitted_system import system_of
    from workbench.results import read_fit

    print(wb.export(result, to, T=temperature(T), units=units), end="")
    if to.casefold() != "project":
        fits = list(map(read_fit, result))
        terminal.warn(notice.message for notice in system_of(fits).warnings)
        if to.casefold() in ("coolprop", "teqp"):
            terminal.warn(f"Of {fit.name}: {notice.message}" for fit in fits for notice in cost_of_replacing(fit))


@app.command(cls=PlainHelp)
def run(
    file: Annotated[Path, Argument(metavar="[FILE]", help="The project file, or its folder.")] = Path("workbench.toml"),
    jobs: Annotated[int | None, Option(min=1, metavar="N", help="Processes; by default all cores.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on a Dask cluster.")] = None,
) -> None:
    """Redo a project's fits and comparisons whose inputs have changed."""
    from workbench import project
    from workbench.cli import terminal
    from workbench.project.pages import index_page, what_changed

    file = project.file_of(file)
    outcomes = project.update(file, jobs, scheduler)
    redone = {name: outcome for name, outcome in outcomes.items() if outcome.is_new}
    for name, outcome in redone.items():
        terminal.show_page(what_changed(name, outcome))
        terminal.warn(outcome.remarks)
    terminal.show_page(index_page(str(file), outcomes))
    print(f"Redone: {', '.join(redone) or 'nothing'}. All results are in {project.index_of_project(file)}")
    raise typer.Exit(0 if all(outcome.is_good for outcome in outcomes.values()) else 1)


@app.command(cls=PlainHelp)
def reproduce(
    studies: Annotated[list[str] | None, Argument(metavar="[STUDY...]", help="By default, all three.")] = None,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Files that add to the bundled data, or replace them.")
    ] = None,
    out: Out = Path(),
) -> None:
    """Reproduce and audit the three papers."""
    from workbench.cli import terminal

    with terminal.progress("Reproducing") as advance:
        index = wb.reproduce(studies, data=data, out=out, progress=advance)
    print(index.resolve())


@app.command(cls=PlainHelp)
def serve(
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="By default, a free one.", show_default=False)] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Open a page in your browser, to fit and compare in this folder."""
    from workbench import server

    server.serve(Path(), port, open_browser=not no_browser)


class Topic(StrEnum):
    models = "models"
    fluids = "fluids"
    blends = "blends"
    datasets = "datasets"
    studies = "studies"


@app.command("list", cls=PlainHelp)
def list_(
    topic: Annotated[Topic | None, Argument(metavar="[TOPIC]", help="One of those five. By default, all.")] = None,
) -> None:
    """List the models, fluids, blends, datasets or studies."""
    from workbench.cli import listings

    listings.show_lists([topic] if topic else list(Topic))

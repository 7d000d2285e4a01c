"""Hada: a package of correlations for four reformer gases, against handbooks."""

import pandas as pd

import workbench as wb
from workbench.models.estimates.hada import GASES
from workbench.report.page import Page
from workbench.studies.hada import audit, figures, mixture, pressure
from workbench.studies.study import Claims, Library, Outcome

TITLE = "Hada: density, heat capacity, viscosity and conductivity of H2, CO, CO2 and CH4"
_CITATION = (
    'Hada, "Thermal Property Correlation Package of Hydrogen, Carbon Monoxide, Carbon Dioxide and Methane", '
    "JAERI-M 93-029 (1993)."
)
_COMPUTED = ["coolprop-gases", "perry-carbon-monoxide"]
_HANDBOOKS = ["crc-viscosity", "handbook-conductivity", "janaf-heat-capacity", "hada-quoted"]
_UNDER_PRESSURE = ["golubev-1970", "barua-1964", "chuang-1976", "vargaftik-hydrogen"]


def run(library: Library) -> Outcome:
    names, claims = [gas.name for gas in GASES], Claims()
    tables = {name: data for name in _COMPUTED + _HANDBOOKS + _UNDER_PRESSURE for data in library.get(name)}
    added = library.added(names, ["density", "cp", "cp0", "viscosity", "conductivity"])
    comparison = wb.compare(wb.load([*tables.values(), *added], names), list(figures.FORMS), name="hada")
    scores = comparison.comparisons
    points = pd.concat(
        [one.points.assign(fluid=one.fluid, property=one.property, model=one.model) for one in scores],
        ignore_index=True,
    )
    points["is_swept"] = pressure.is_swept(points)

    def rows_of(datasets: list[str]) -> pd.DataFrame:
        files = [one.name for name in datasets if name in tables for one in tables[name].inputs]
        return points[points["file"].isin(files)]

    reference = rows_of(_COMPUTED)
    audit.accuracy(reference, claims)
    page = Page(TITLE, inputs=comparison.inputs, credits=[_CITATION])
    page.warnings = [notice for notice in comparison.warnings if notice.code != "out-of-range"]
    page.lead = [
        "Of the report's handbooks (TPRC, JSTP, JSME, Barin, Vargaftik), we have the few values that it quotes, and "
        "two of Vargaftik's isotherms of H2. Its accuracy claims are therefore tested mostly against values computed "
        "with CoolProp, and for the transport properties of CO from Perry's coefficients. Published viscosities of H2 "
        "and CH4 show the effect of pressure. Add your own tables to the figures with --data.",
        "As printed, eq. 2.2.40 gives Cp − Cp° the wrong sign. The form hada corrects it, "
        "hada-as-printed keeps it, and "
        "hada-pr takes Peng-Robinson instead, which is the report's own next step and what we recommend.",
    ]
    heat_capacity = audit.heat_capacity(reference)
    as_printed, _, with_pr = heat_capacity.frame.iloc[:3, 1:].max(axis=1)
    finding = (
        f"The report's equation for Cp under pressure has a sign error, and misses CoolProp by up to "
        f"{as_printed:.0f} % at the reformer's conditions. With Peng-Robinson instead, that falls to {with_pr:.1f} %."
    )
    page.lead = [finding, *page.lead[::-1]]
    page.body = [
        heat_capacity,
        *figures.comparisons(points),
        pressure.audit(rows_of(_UNDER_PRESSURE), claims),
        *figures.diagrams(),
        figures.saturation(),
        *figures.appendix_3(points),
        audit.constants(claims),
        audit.examples(claims),
        audit.ratios(tables["hada-quoted"].rows, claims),
    ]
    for data in library.get("chuang-1976-mixture"):
        page.body += mixture.viscosity(data)
        page.inputs = [*page.inputs, *data.inputs]
    return Outcome(page, claims, finding, "fig-3.8")

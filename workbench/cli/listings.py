"""The output of `list`, `check` and `table`."""

import json
import sys
import zlib
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb
from workbench import fluids, models
from workbench.cli import terminal
from workbench.data.dataset import Dataset
from workbench.data.rows import phases_of
from workbench.errors import InputError, printable
from workbench.figures.table import Table
from workbench.files import require_ours, safe_name, write_all
from workbench.fluids.blends import blend_names, named_blend, needs_pairs
from workbench.models.model import Model
from workbench.phases import LIQUID, VAPOUR, side_of
from workbench.quantities import PROPERTIES, QUANTITIES
from workbench.readers.sources import EmptyTable, bundled
from workbench.report.data_page import holds, known_fluids, sets_table
from workbench.report.page import Page, to_csv
from workbench.report.wording import fluid_line, origin_of_constants, per_mass
from workbench.results import Notice
from workbench.tasks.check import REFUSALS


def _models() -> Iterable[dict[str, str]]:
    for model in models.MODELS:
        gives = list(model.predicts)
        if (model.fits_mixtures and model.predicts) or model.predicts_mixtures:
            gives.append("mixtures")
        yield {"name": model.name, "model": model.title, "fits": _fitted(model), "gives with no fit": ", ".join(gives)}
    for part in models.PARTS:
        example = f"{models.bases_of(part)[0].name}+{part.name}"
        fits, title = _fitted(models.named(example)), f"As in {example}: {part.title}"
        yield {"name": f"+{part.name}", "model": title, "fits": fits, "gives with no fit": ""}


def _fitted(model: Model) -> str:
    if model.is_shifted:
        return "c, to densities"
    if model.fluid_parameters:
        return f"{', '.join(model.fluid_parameters.units)} of a fluid; k12"
    if model.liquid_rule:
        what = "properties" if "density" in model.liquid_rule.properties else "viscosity"
        return ", ".join([*model.main_parameters, f"a liquid mixture's {what}"])
    if model.fits_mixtures:
        return ", ".join(model.main_parameters)
    return "any property" if list(model.fits) == PROPERTIES else ", ".join(model.fits)


def _fluids() -> Iterable[dict[str, object]]:
    for row in fluids.table():
        constants = {
            "Tc [K]": float(row["Tc [K]"]),
            "Pc [MPa]": float(row["Pc [Pa]"]) / 1e6,
            "omega": float(row["omega"]),
        }
        yield {"name": row["name"], "formula": row["formulas"].split(";")[0], "CAS": row["cas"], **constants}


def _datasets() -> Iterable[dict[str, object]]:
    for name, path in bundled().items():
        try:
            data = wb.load(path)
            yield {
                "name": name,
                "rows": len(data.rows),
                "kind": ", ".join(data.rows["kind"].unique()),
                "title": data.title,
            }
        except EmptyTable:
            yield {"name": name, "rows": 0, "kind": "", "title": "We lack these points: the file has its header only"}
        except InputError:
            yield {"name": name, "rows": "", "kind": "constants", "title": "For --constants"}


def _blends() -> Iterable[dict[str, str]]:
    for blend in filter(None, map(named_blend, blend_names())):
        by_mole = np.array(blend.fractions)
        by_mass = by_mole * blend.masses / (by_mole @ blend.masses)
        shares = {"% by mass": by_mass, "% by mole": by_mole}
        fluids = {"name": blend.name, "fluids": " + ".join(fluid.name for fluid in blend.fluids)}
        percents = {key: "/".join(f"{round(100 * share, 2):g}" for share in own) for key, own in shares.items()}
        yield fluids | percents | {"needs": "--pair" if needs_pairs(blend.name) else ""}


def _studies() -> Iterable[dict[str, str]]:
    from workbench.studies import STUDIES

    return ({"name": name, "study": study.TITLE} for name, study in STUDIES.items())


_LISTS = {"models": _models, "fluids": _fluids, "blends": _blends, "datasets": _datasets, "studies": _studies}
_REMARKS = {
    "fluids": " Other names are looked up in the chemicals library.",
    "blends": " Those that need --pair have a pair of fluids for which CoolProp has no parameters.",
}


def show_lists(topics: Iterable[str]) -> None:
    for topic in topics:
        more = _REMARKS.get(topic, "")
        terminal.show_table(Table(topic, f"{topic.capitalize()}.{more}", pd.DataFrame(_LISTS[topic]())))


def show_check(data: Dataset, as_json: bool) -> None:
    """What `fit` would refuse ends in the same error, after the listing."""
    frame, known = pd.DataFrame([_as_read(data, *reading) for reading in data.readings]), known_fluids(data)
    (notices, fault), sets = _findings(data), sets_table(data)
    if as_json:
        found = {
            "rows": len(data.rows),
            "columns": json.loads(frame.to_json(orient="records", double_precision=15)),
            "fluids": list(map(asdict, known)),
            "warnings": list(map(dict, notices)),
            "sets": json.loads(sets.frame.to_json(orient="records", double_precision=15)),
        }
        print(json.dumps(found, indent=1))
    else:
        lead = [f"{holds(data)}.", *map(fluid_line, known)]
        if known:
            lead.append(origin_of_constants(known))
        table = Table("columns", "Columns.", frame if len(data.inputs) > 1 else frame.drop(columns="file"))
        tables = [table, sets] if len(sets.frame) > 1 else [table]
        terminal.show_page(Page(data.title, lead, tables, [notice for notice in notices if notice.message != fault]))
    if fault:
        raise InputError(fault)
    if not notices and not as_json:
        print("Nothing looks wrong.")


def _as_read(data: Dataset, file: str, header: str, key: str, unit: str) -> dict[str, object]:
    """One column of a file: its meaning, its phases and the range of its values."""
    rows = data.rows[data.rows["file"] == file]
    for side in (LIQUID, VAPOUR):
        if header in data.headers.get((file, key, side), ()):  # the column holds only this phase
            rows = rows[[side_of(phase) == side for phase in phases_of(rows)]]
    values = rows[key].dropna() if key in rows else pd.Series()
    column = {"file": file, "header": header, "read as": key, "unit": unit, "n": len(values)}
    if "phase" in data.rows:
        has_phase = key in QUANTITIES and QUANTITIES[key].needs_pressure
        phases = phases_of(rows.loc[values.index]) if has_phase else ()
        column["phase"] = ", ".join(filter(None, dict.fromkeys(phases)))
    if (name := key.removeprefix("u(").removesuffix(")")) in QUANTITIES:
        shown = QUANTITIES[name].unit(per_mass(data.units, name))
        column |= {"from": values.min() / shown.scale, "to": values.max() / shown.scale, "in": shown.symbol}
    return column


def _findings(data: Dataset) -> tuple[list[Notice], str]:
    """The warnings; and why a fit would refuse the data, if it would."""
    try:
        notices = wb.check(data)
    except InputError as error:
        return data.warnings, error.message
    return notices, next((notice.message for notice in notices if notice.code in REFUSALS), "")


def _signed(table: bytes) -> bytes:
    """With a checksum, so that a table is not replaced once the user has edited it."""
    return f"# note: written by workbench table, checksum {zlib.crc32(table):08x}\n".encode() + table


def show_table(frame: pd.DataFrame, out: Path | None, name: str, as_json: bool) -> None:
    keys = "".join(
        f"# {key}: {printable(frame.attrs[key])}\n" for key in ("fluids", "kind", "source") if frame.attrs[key]
    )
    content = _signed((keys + to_csv(frame)).encode())
    if out is not None:
        path = out if out.suffix.casefold() == ".csv" else out / f"{safe_name(name)}.csv"
        require_ours(path, lambda old: old == _signed(old.partition(b"\n")[2]))
        write_all({path: content})
    if as_json:
        print(frame.to_json(orient="records", double_precision=15, indent=1))
    elif out is None:
        sys.stdout.buffer.write(content)
    else:
        print("Wrote", path)
    terminal.warn(frame.attrs["warnings"])

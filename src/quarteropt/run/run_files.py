"""The files under `runs/`: whole years by plant, sizes and year. They outlast a change of prices."""

import hashlib
from pathlib import Path

import numpy as np

from quarteropt.axes import USES
from quarteropt.config.decisions import KINDS
from quarteropt.config.money import CONFIG_PRICES
from quarteropt.dispatch.design import Design, as_vector
from quarteropt.dispatch.tally import FIELDS, blank_tallies
from quarteropt.run.job import Job
from quarteropt.run.stored import reading, writing
from quarteropt.sizing.runs import UNHEATED, Runs, Source, Table


def _stem(source: Source) -> str:
    whose = {None: "quarter", UNHEATED: "unheated"}.get(source.plant) or f"plant{(source.plant or 0) + 1}"
    return "-".join([whose, *source.method, source.prices])


def save_runs(job: Job, runs: Runs) -> None:
    """A file for each source of the new runs. Its name tells its content, so no two jobs collide."""
    for source, table in runs.new.items():
        digest = hashlib.sha256(repr(sorted(table)).encode()).hexdigest()[:12]
        _write(job, job.layout.runs / f"{_stem(source)}-{digest}.nc", source, table)
    runs.new.clear()


def _write(job: Job, path: Path, source: Source, table: Table) -> None:
    designs = {design: row for row, design in enumerate(dict.fromkeys(design for design, _ in table))}
    groups, tallies = [group.name for group in job.config.plants], np.array(list(table.values()))
    with writing(path, job.settings_of("runs"), **source.method._asdict(), prices=CONFIG_PRICES) as writer:
        own = groups if source.plant is None else ["" if source.plant == UNHEATED else groups[source.plant]]
        writer.add("group", ("group",), own, "1", "building group")
        writer.add("use", ("use",), USES, "1", "use of the heat")
        for name, kind in KINDS.items():
            writer.add(name, ("design", *kind.dims), [d[name] for d in designs], kind.unit, kind.long_name)
        writer.add("run_design", ("run",), [designs[d] for d, _ in table], "1", "place along design, from 0")
        writer.add("run_year", ("run",), [k + 1 for _, k in table], "1", "place in years.nc, from 1")
        for name, (dims, words) in FIELDS.items():
            unit = "EUR" if name.endswith("_eur") else "kWh"
            writer.add(
                name, ("run", *dims), tallies[name], unit, f"{words}, on the modelled days", compress=True
            )


def read_runs(folder: Path, source: Source) -> Table:
    table: Table = {}
    for path in sorted(folder.glob(f"{_stem(source)}-*.nc")):
        with reading(path) as file:
            groups, sizes = len(file["group"]), zip(*(file[name][:] for name in KINDS), strict=True)
            vectors = (as_vector(groups, dict(zip(KINDS, own, strict=True))) for own in sizes)
            designs = [Design(groups, tuple(vector.tolist())) for vector in vectors]
            tallies = blank_tallies(len(file["run_year"]), groups)
            for name in FIELDS:
                tallies[name] = file[name][:]
            places = zip(file["run_design"][:].tolist(), file["run_year"][:].tolist(), strict=True)
            table |= {(designs[d], k - 1): own for (d, k), own in zip(places, tallies, strict=True)}
    return table

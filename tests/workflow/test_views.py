"""What Snakemake shows of a folder, and what it makes of a copy. The results are stand-ins."""

import os
import random
import re
import shutil
from contextlib import chdir

import pytest
from runs import ROOT, Run, contents

from quarteropt.analysis.catalogue import part_count, wanted
from quarteropt.config.load import load_config
from quarteropt.dispatch.warm_up import needed
from quarteropt.files import stamp, write_json
from quarteropt.run.folder import RunFolder
from quarteropt.run.layout import noted_outputs

# With a pool, and an analysis in parts, a run uses every rule.
SETTINGS = {"scenarios": {"count": 3, "pool": 100}, "analyses": {"fresh_scenarios": 50}}
TARGETS = {"all", "weather", "profile_sets", "summary"}
# What the jobs after each step of the search do. The last step has none.
JOB_KINDS = ("candidates", "years", "windows", None)


def stand_ins(folder):
    """A finished run's files, in the order in which it writes them."""
    layout, config = folder.layout, folder.config
    parts = [
        layout.analysis_part(name, k) for name in wanted(config) for k in range(part_count(name, config))
    ]
    search = [
        path
        for k, kind in enumerate(JOB_KINDS)
        for path in [layout.plan(k)] * (kind == "windows")
        + [layout.state(k)]
        + [layout.outcome(kind, k, 0)] * bool(kind)
    ]
    return [
        layout.transitions, *layout.chunks("ensemble", config), layout.validation_table,
        layout.validation_plot, *layout.chunks("profiles", config), *layout.pool_chunks(config),
        layout.reduction, *(layout.solver_folder / f"ready-{solver}" for solver in needed(config)),
        *search, layout.design, *layout.chunks("dispatch", config), layout.audit, layout.years,
        layout.summary, *parts, *map(layout.analysis, wanted(config)), layout.tables / "tanks.csv",
        layout.report,
    ]  # fmt: skip


@pytest.fixture
def finished(tmp_path):
    run = Run(tmp_path / "original").configure(**SETTINGS)
    with chdir(run.folder):
        folder = RunFolder(load_config([run.folder / "config.yaml"]))
        folder.begin()
        kinds = {folder.layout.state(k): kind for k, kind in enumerate(JOB_KINDS)}
        for path in stand_ins(folder):
            kind = kinds.get(path)
            write_json(stamp() | {"job_kind": kind, "jobs": int(bool(kind)), "own_batches": 0}, path)
    folder._lock.close()
    noted_outputs(run.results, "report").write_text("tables/tanks.csv\n")
    return run


def plans(run):
    rows = [
        line.split("\t") for line in run.run("--summary").output.splitlines() if line.startswith("results/")
    ]
    return {row[0].removeprefix("results/tiny/"): tuple(row[-2:]) for row in rows}


@pytest.mark.slow
def test_summary_calls_only_current_files_good(finished):
    assert set(plans(finished).values()) == {("ok", "no update")}
    before = contents(finished.results.parent)
    found = plans(finished.configure(**SETTINGS, costs={"interest_rate": 0.02}))
    assert found["profiles/00001-00003.nc"] == ("ok", "no update")
    assert {found[name] for name in ("design.nc", "summary.json", "report.html")} == {
        ("missing", "update pending")
    }
    assert "results of other settings" in finished.run("--report", "all.html", succeeds=False).output
    assert contents(finished.results.parent) == before


@pytest.mark.slow
def test_a_copied_folder_is_not_computed_again(finished, tmp_path):
    copy = Run(tmp_path / "elsewhere").configure(**SETTINGS)
    paths = list(shutil.copytree(finished.results, copy.results, copy_function=shutil.copy).rglob("*"))
    random.Random(1).shuffle(paths)
    for k, path in enumerate(paths):
        os.utime(path, (path.stat().st_mtime - k,) * 2)
    before = contents(copy.results)
    assert "Nothing to be done" in copy.run("-n").output and contents(copy.results) == before
    assert "Nothing to be done" in copy.run("--no-hooks").output and not copy.superseded
    # Dates count again from here on.
    (copy.results / "design.nc").touch()
    assert plans(copy)["dispatch/00001-00003.nc"] == ("updated input files", "update pending")


@pytest.mark.slow
def test_the_docs_show_snakemakes_rule_graph(finished):
    """Without the targets, and without an arrow where a longer way leads to the same rule."""
    dot = finished.run("--rulegraph").output
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    edges = {(names[a], names[b]) for a, b in re.findall(r"(\d+) -> (\d+)", dot) if names[b] not in TARGETS}
    loop = {(a, b) for a, b in edges if (b, a) in edges}

    def leads(start, end, ways):
        return any(b == end or leads(b, end, ways) for a, b in ways if a == start)

    direct = {edge for edge in edges - loop if not leads(*edge, edges - loop - {edge})}
    graph = "\n".join(
        ["```mermaid", "flowchart TD", *(f"    {a} --> {b}" for a, b in sorted(direct | loop)), "```"]
    )
    rules = re.findall(
        r"(?m)^(?:rule|checkpoint) (\w+):", "".join(p.read_text() for p in ROOT.glob("workflow/rules/*.smk"))
    )
    assert {*rules} == {name for edge in direct | loop for name in edge}
    assert graph in (ROOT / "docs" / "runs.md").read_text(encoding="utf-8"), (
        f"Put this into docs/runs.md:\n{graph}"
    )

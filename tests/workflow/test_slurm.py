"""`snakemake --profile slurm` in a clone, on a real one-node SLURM."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from needs import need
from runs import POOLED, ROOT, SMALLEST, SNAKEMAKE, TINY, Run, write_prices

from quarteropt.config.load import load_config
from quarteropt.config.study import Solver
from quarteropt.dispatch.lp.solving import solve_model
from quarteropt.dispatch.model import window_model
from quarteropt.sizing.space import DesignSpace
from quarteropt.sizing.years import window_slices, windows_of

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tiny")]
QUICK_POLLS = ("--slurm-init-seconds-before-status-checks", "2")


@pytest.fixture(scope="module")
def slurm(shared):
    """The environment for a cluster that lives as long as these tests."""
    need(os.geteuid() == 0 and shutil.which("sbatch"), "root and SLURM (Debian's slurm-wlm)")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        script, state = str(shared / "local-slurm.sh"), Path(folder, "slurm")
        own = os.environ | {"LOCAL_SLURM_DIR": str(state)}
        try:
            subprocess.run(["bash", script, "start"], env=own, check=True, stdout=subprocess.DEVNULL)
            yield {"SLURM_CONF": str(state / "slurm.conf"), "PATH": f"{state / 'bin'}:{os.environ['PATH']}"}
        finally:
            subprocess.run(["bash", script, "stop"], env=own, check=True)


def queued(slurm):
    command = ["squeue", "--noheader", "--format=%i"]
    return subprocess.check_output(command, env=os.environ | slurm, text=True).split()


def submissions(run):
    """Snakemake's job by SLURM's. SLURM itself forgets a job five minutes after its end."""
    found = re.findall(r"Job (\d+) has been submitted with SLURM jobid (\d+)", run.output)
    return {slurm_job: job for job, slurm_job in found}


def test_cluster_gives_the_local_result_and_retries_a_cancelled_job(slurm, tiny, tmp_path):
    clone = tmp_path / "clone"
    shutil.copytree(
        ROOT, clone, symlinks=True, ignore=shutil.ignore_patterns(".*", "results", "src", "tests")
    )
    run = Run(clone, (SNAKEMAKE,)).configure(search=TINY["search"] | {"job_size": 1})
    process = run.start("summary", "--profile", "slurm", "--configfile", "config.yaml", *QUICK_POLLS, **slurm)
    while not (first := queued(slurm)):
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.2)
    subprocess.run(["scancel", first[0]], env=os.environ | slurm, check=True)
    assert run.finish(process).answer() == tiny.answer()
    assert "slurm_logs/rule_solve_batch/" in run.output
    jobs = submissions(run)
    cancelled = jobs.pop(first[0])
    assert cancelled in jobs.values() and len(set(jobs.values())) > 2
    assert re.search(rf"Job {cancelled} \(prepare_solvers\): .*CANCELLED.* See .*solvers\.log", run.output)


def wrapped(slurm, folder, **programs):
    """The environment in which each of these shell lines comes before a program of SLURM's."""
    folder.mkdir()
    for name, line in programs.items():
        (folder / name).write_text(f'#!/bin/bash\n{line}\nexec {shutil.which(name)} "$@"\n')
        (folder / name).chmod(0o755)
    return slurm | {"PATH": f"{folder}:{slurm['PATH']}"}


def test_a_quarter_with_a_pool_gives_the_local_result(slurm, pooled, tmp_path):
    run = Run(tmp_path).configure(**POOLED | {"search": {"bound": False, "job_size": 1}})
    assert run.run("summary", "--profile", "slurm", *QUICK_POLLS, **slurm).outcome() == pooled.outcome()
    assert "slurm_logs/rule_list_candidates/" in run.output and "slurm_logs/rule_run_years/" in run.output


def test_changed_files_and_forgotten_jobs(slurm, tmp_path):
    """The files change at each submission, and squeue forgets a job as soon as it has ended."""
    run = Run(tmp_path / "Mein Büro").configure(**SMALLEST, tariff={"grid_file": "prices.csv"})
    options = ("summary", "--profile", "slurm", *QUICK_POLLS, "--retries", "0")
    forget = 'set -- "${@/--states=all/--states=PD,R,CG}"'
    write_prices(run.folder / "prices.csv", 0.21)
    # Compiling reads no prices.
    edit = "[[ $* == *prepare_solvers* ]] || sed -i s/0.21/0.51/ prices.csv"
    dearer = wrapped(slurm, tmp_path / "a", squeue=forget, sbatch=edit)
    run.run(*options, succeeds=False, **dearer)
    assert "prices.csv: has changed" in run.output and "SLURM has forgotten job" in run.output
    assert not list(run.results.glob("dispatch/*.nc"))

    write_prices(run.folder / "prices.csv", 0.21)
    renamed = wrapped(slurm, tmp_path / "b", squeue=forget, sbatch="sed -i s/tiny/next/ config.yaml")
    run.command = (SNAKEMAKE, "--snakefile", str(ROOT / "Snakefile"), "--configfile=config.yaml")
    run.run(options[0], "--profile", str(ROOT / "slurm"), *options[3:], **renamed)
    assert run.json()["gap"] < 1e-7 and submissions(run) and not run.superseded
    assert run.dataset("profiles").grid_price.values == pytest.approx(0.21)


def test_a_job_that_slurm_refuses_is_named_with_the_cause(slurm, tmp_path):
    run = Run(tmp_path).configure(**SMALLEST)
    nowhere = ("--default-resources", "slurm_partition=nowhere", "--retries", "0")
    run.run("summary", "--profile", "slurm", *QUICK_POLLS, *nowhere, succeeds=False, **slurm)
    assert re.search(r"Job \d+ \(prepare_solvers\): .*invalid partition", run.output), run.output


def test_the_papers_method_ends_where_no_single_move_improves(slurm, tmp_path):
    configs = [ROOT / "config" / f"as-published{cut}.yaml" for cut in ("", "-small")]
    run, cache = Run(tmp_path), tmp_path / "compiled"
    options = (
        "--profile",
        "slurm",
        "--configfile",
        *map(str, configs),
        "--config",
        "name=tiny",
        *QUICK_POLLS,
    )
    run.run("summary", *options, **slurm, NUMBA_CACHE_DIR=str(cache))
    assert not list(cache.rglob("*.nbc"))

    states = [json.loads(path.read_text()) for path in sorted(run.results.glob("search/*/iteration-*"))]
    assert all(len(state["rounds"]) == 1 and not state["own_batches"] for state in states)
    batches = [xr.load_dataset(path) for path in run.results.glob("subproblems/*/[0-9]*.nc")]
    assert {batch.solver for batch in batches} == {"linopy MILP, highs"}
    assert len(batches) == run.output.count("slurm_logs/rule_solve_batch/") >= len(states) - 1 > 2
    # The first iteration has five designs, on fewer than all eight windows.
    assert states[0]["subproblems"] < 5 * 8

    config = load_config(configs)
    space, years = DesignSpace(config), windows_of(run.dataset("profiles"))

    def annual_cost(units):
        design, exact = space.design(tuple(units)), Solver(mip_gap=0)
        windows = [year.cut(steps) for year in years for steps in window_slices(config.time)]
        costs = [solve_model(window_model(window, design, True), exact, True).cost for window in windows]
        return space.yearly(design) + 365 * np.mean(costs)

    best, total = np.array(states[-1]["state"]["best"]), run.json()["annual_cost_eur"]["total"]
    assert tuple(best) != space.start() and annual_cost(best) == pytest.approx(total, rel=1e-4)
    for move in np.eye(len(best), dtype=int)[list(space.free)]:
        assert min(annual_cost(best + move), annual_cost(best - move)) > total * (1 - 1e-4)

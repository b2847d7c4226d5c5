"""`snakemake --profile slurm` in a clone, on a real one-node SLURM."""

import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from needs import need
from runs import ROOT, SMALLEST, SNAKEMAKE, TINY, Run, write_prices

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


def test_changed_files_and_forgotten_jobs(slurm, tmp_path):
    """The files change at each submission, and squeue forgets a job as soon as it has ended."""
    run = Run(tmp_path / "Mein Büro").configure(**SMALLEST, tariff={"grid_file": "prices.csv"})
    options = ("summary", "--profile", "slurm", *QUICK_POLLS, "--retries", "0")
    forget = 'set -- "${@/--states=all/--states=PD,R,CG}"'
    write_prices(run.folder / "prices.csv", 0.21)
    dearer = wrapped(slurm, tmp_path / "a", squeue=forget, sbatch="sed -i s/0.21/0.51/ prices.csv")
    run.run(*options, succeeds=False, **dearer)
    assert "prices.csv: has changed" in run.output and "SLURM has forgotten job" in run.output
    assert not (run.results / "subproblems").exists()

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

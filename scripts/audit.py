"""Solve a few windows in linopy, and hold the run's certificates and dispatch against them."""

import time

from quarteropt.run.batches import write_audit
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study
from quarteropt.sizing.bound.audit import audit
from quarteropt.sizing.ledger import Task


def main(job: Job) -> None:
    study, started = open_study(job), time.perf_counter()
    findings, task = audit(study), Task(study.problem.relaxation, study.design)
    write_audit(
        job.layout.audit, study.problem.cells, task, findings, time.perf_counter() - started, job.settings
    )
    print(f"Checked against linopy: {len(findings)} of the windows, the hardest among them")


if __name__ == "__main__":
    run_script(main)

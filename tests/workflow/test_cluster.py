"""Jobs that squeue has forgotten, with a stand-in for it. `test_slurm.py` uses the real one."""

import asyncio
import os
import runpy
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from runs import ROOT


@pytest.mark.parametrize("answers", [True, False])
def test_forgotten_job_is_judged_by_its_files_unless_squeue_fails(answers, tmp_path, monkeypatch):
    class Executor:
        async def check_active_jobs(self, jobs):
            for job in jobs:
                yield job

    async def still_active(jobs):
        return [job async for job in Executor.check_active_jobs(state, jobs)]

    squeue = tmp_path / "squeue"
    squeue.write_text(f"#!/bin/sh\necho '1_[4-9]|PENDING'\nexit {int(not answers)}\n")
    squeue.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    runpy.run_path(str(ROOT / "workflow/rules/cluster.smk"), {"os": os})["settle_forgotten_jobs"](Executor)
    state = Mock(run_uuid="run", get_status_command=lambda: "squeue", next_seconds_between_status_checks=180)
    state.workflow.executor_settings.init_seconds_before_status_checks = 10
    pending, done, lost = jobs = [
        SimpleNamespace(external_jobid=number, job=SimpleNamespace(output=[tmp_path / file]))
        for number, file in (("1_5", "absent"), ("2", "squeue"), ("3", "absent"))
    ]
    assert asyncio.run(still_active(jobs)) == ([pending] if answers else jobs)
    assert [call.args for call in state.report_job_success.mock_calls] == [(done,)] * answers
    assert [call.args for call in state.report_job_error.mock_calls] == [(lost,)] * answers
    assert state.next_seconds_between_status_checks == (10 if answers else 180)

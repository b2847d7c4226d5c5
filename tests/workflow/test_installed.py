"""The wheel in a clean environment, whose path has a space and an umlaut."""

import subprocess
import sys

import pytest
from runs import ROOT, Run


@pytest.mark.slow
def test_wheel_runs_init_check_and_run_from_another_folder(tmp_path):
    def call(*command, cwd=tmp_path):
        return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    programs, folder = tmp_path / "Grüne Umgebung" / "bin", tmp_path / "Quartier Süd"
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    call(sys.executable, "-m", "venv", programs.parent)
    (wheel,) = tmp_path.glob("*.whl")
    call(programs / "python", "-m", "pip", "install", "-c", ROOT / "envs" / "requirements.txt", wheel)
    call(programs / "quarteropt", "init", folder)
    assert "the config is valid" in call(programs / "quarteropt", "check", cwd=folder)
    small = "name: tiny\nscenarios: {count: 2, pool: 50}\ntime: {horizon_days: 2}\nanalyses: {run: []}\n"
    (folder / "small.yaml").write_text(small, encoding="utf-16")
    run = Run(folder, (str(programs / "quarteropt"), "run")).run("--configfile", "small.yaml")
    assert [tank["group"] for tank in run.json()["tanks"]] == ["Main house"] * 2
    assert "Main house" in (run.results / "report.html").read_text(encoding="utf-8")

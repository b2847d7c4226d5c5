"""Snakemake's own options, and the workflow as a module of another."""

import shutil
import socket

import pytest
from runs import ROOT, SMALLEST, SNAKEMAKE, TINY, Run, contents

PARENT = """
module quarter:
    snakefile: {snakefile!r}
    config: {config!r}
    prefix: "sub"

use rule * from quarter as q_*

rule mine:
    default_target: True
    input: "sub/results/tiny/summary.json"
    output: "copy.json"
    shell: "cp {{input}} {{output}}"
"""


@pytest.mark.slow
def test_directory_keeps_the_clones_config(tmp_path):
    for name in ("Snakefile", "workflow", "scripts", "profiles"):
        (shutil.copy if name == "Snakefile" else shutil.copytree)(ROOT / name, tmp_path / name)
    (tmp_path / "config").mkdir()
    (tmp_path / "config" / "config.yaml").write_text("name: from-the-clone")
    run = Run(tmp_path, (SNAKEMAKE,)).run("-n", "--directory", "elsewhere")
    assert "output: results/from-the-clone/transitions.nc" in run.output
    assert not (tmp_path / "elsewhere" / "results").exists()


@pytest.mark.slow
def test_no_hooks_in_another_directory_and_a_failed_job(tmp_path):
    run = Run(tmp_path).configure(**SMALLEST).run("profile_sets", "--no-hooks", "--directory", "Büro 2")
    there = Run(tmp_path / "Büro 2")
    assert there.dataset("profiles").sizes["scenario"] == 2 and not run.results.exists()
    before = contents(there.results)
    # A port of our own on which nothing listens.
    with socket.socket() as mute:
        mute.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{mute.getsockname()[1]}/"
        there.configure(**SMALLEST, weather={"source": "dwd", "station": 1, "base_url": url, "retries": 0})
        there.run("--no-hooks", succeeds=False, no_proxy="127.0.0.1")
    message = (there.results / "logs" / "weather" / "fit_weather.log").read_text(encoding="utf-8").strip()
    assert "127.0.0.1" in message and message in there.output
    assert contents(there.superseded[0]) == before


@pytest.mark.slow
def test_module_with_its_own_config_prefix_and_rule_names(tmp_path):
    parent = Run(tmp_path, (SNAKEMAKE, "--cores", "1"))

    def cost(rate, *options):
        config = TINY | SMALLEST | {"costs": {"interest_rate": rate}}
        (tmp_path / "Snakefile").write_text(PARENT.format(snakefile=str(ROOT / "Snakefile"), config=config))
        parent.run(*options)
        summary = Run(tmp_path / "sub").json()
        assert (tmp_path / "copy.json").read_bytes() == (
            tmp_path / "sub/results/tiny/summary.json"
        ).read_bytes()
        return summary["annual_cost_eur"]["total"]

    first = cost(0.07)
    assert cost(0.02) < first and "q_build_profiles:" not in parent.output
    assert cost(0.07) == first and "rule q_" not in parent.output and "checkpoint q_" not in parent.output
    assert cost(0.07) == first and "Nothing to be done" in parent.output
    assert "rule q_write_report" in parent.run("-n", "q_all").output
    assert not (tmp_path / "results").exists()

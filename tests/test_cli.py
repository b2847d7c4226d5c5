import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from quarteropt.cli import main
from quarteropt.run.launch import snakemake_arguments


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_init_then_check(capsys, monkeypatch):
    assert main(["init", "Neues Quartier"]) == 0
    assert main(["init", "Neues Quartier"]) == 1
    assert "exists already" in capsys.readouterr().err
    monkeypatch.chdir("Neues Quartier")
    assert main(["check"]) == 0
    assert "the config is valid" in capsys.readouterr().out


@pytest.mark.parametrize("command", ["check", "run"])
def test_missing_or_bad_config_gets_a_message(command, capsys):
    assert main([command]) == 1
    assert "quarteropt init" in capsys.readouterr().err
    Path("config.yaml").write_text("scenarios: {cuont: 3}")
    assert main([command]) == 1
    assert 'did you mean "count"' in capsys.readouterr().err


@pytest.mark.parametrize("options", [["--profile", "slurm"], ["--profile=slurm"]])
def test_slurm_profile_is_the_bundled_one_unless_the_folder_has_its_own(options):
    words = snakemake_arguments(Path("c.json"), ["summary", *options])
    assert words[:2] == ["summary", "--profile"] and Path(words[2], "config.yaml").is_file()
    Path("slurm").mkdir()
    assert snakemake_arguments(Path("c.json"), options)[:2] == ["--profile", "slurm"]


@pytest.mark.parametrize("command", ["check", "run"])
def test_a_config_without_its_option_gets_a_hint(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "mine.yaml"])
    assert "put --configfile before it" in capsys.readouterr().err


def test_check_refuses_an_unknown_solver_option(capsys):
    Path("config.yaml").write_text("solver: {options: {treads: 2}}")
    assert main(["check"]) == 1
    assert "solver.options.treads" in capsys.readouterr().err


def test_directory_takes_its_own_config_or_else_this_folders(monkeypatch):
    started = []
    monkeypatch.setattr("os.execv", lambda program, words: started.append(words))
    Path("config.yaml").write_text("name: here")
    Path("own").mkdir()
    Path("own/config.yaml").write_text("name: there")
    for folder, name in (("own", "there"), ("new", "here")):
        main(["run", "summary", "-d", folder])
        assert f"--directory={folder}" in started[-1]
        assert json.loads(Path(started[-1][-1]).read_text())["name"] == name


def test_output_that_nobody_reads_ends_without_a_traceback():
    unread, pipe = os.pipe()
    os.close(unread)
    code = "import sys; from quarteropt.cli import main; sys.exit(main(['init']))"
    done = subprocess.run([sys.executable, "-c", code], stdout=pipe, stderr=subprocess.PIPE, check=False)
    os.close(pipe)
    assert (done.returncode, done.stderr) == (141, b"")

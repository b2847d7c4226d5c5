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


def test_run_refuses_a_faulty_csv_file_before_it_starts(capsys, monkeypatch):
    monkeypatch.setattr("os.execv", lambda *arguments: pytest.fail("Snakemake was started"))
    Path("meter.csv").write_text("no table")
    Path("config.yaml").write_text("groups: [{name: a, dwellings: 1, electricity_file: meter.csv}]")
    assert main(["run"]) == 1
    assert "meter.csv: " in capsys.readouterr().err

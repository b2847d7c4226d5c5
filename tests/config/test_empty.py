"""A config without settings is valid, but never used in silence."""

import pytest

from quarteropt.cli.commands import main
from quarteropt.config.load import load_config


@pytest.mark.parametrize("text", ["", "# name: mine\n\n", "\ufeff---\n", "{}", "site:\n  # state: BW\n"])
@pytest.mark.parametrize("command", ["check", "run"])
def test_an_empty_config_is_said_to_give_the_papers_quarter(tmp_path, monkeypatch, capsys, text, command):
    (tmp_path / "config.yaml").write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("quarteropt.run.launch.become_snakemake", lambda *_: None)
    monkeypatch.setattr("quarteropt.cli.check.describe", lambda _: "")
    assert main([command]) == 0
    said = capsys.readouterr().err
    assert "config.yaml is empty" in said and "the paper's building group 1" in said


def test_an_empty_overlay_is_said_to_change_nothing(tmp_path, capsys):
    own, overlay = tmp_path / "a.yaml", tmp_path / "b.yaml"
    own.write_text("name: mine")
    overlay.touch()
    load_config([own, overlay])
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(str(overlay)) and "changes nothing" in line

"""The manual's notebook example, in a folder that stays empty."""

import re

from runs import ROOT


def test_sizing_and_analysis_need_no_run_folder(tmp_path, monkeypatch):
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "notebook.md").read_text("utf-8"), re.DOTALL
    )
    monkeypatch.chdir(tmp_path)
    exec(code, names := {})
    summary, dispatch = names["summary"], names["dispatch"]
    assert summary["lower_bound_eur"] <= summary["annual_cost_eur"]["total"] and 0 <= summary["gap"] < 0.02
    assert names["design"].pump_size.item() == summary["pumps"][0]["rated_kw"]
    assert dispatch.sizes["scenario"] == 2 and "vss_eur" in names["average_year"]
    assert list(tmp_path.iterdir()) == []

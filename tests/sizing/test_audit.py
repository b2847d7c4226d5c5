"""Each run holds its certificates and its dispatch against linopy."""

from dataclasses import replace

import pytest
from studies import random_years, searched, small_config

from quarteropt.errors import ProofError
from quarteropt.sizing.bound.audit import audit


def finished(**heat_pump):
    years = random_years(3)
    years[1].heat_demand[0, 0, 30] += 25
    return searched(small_config(heat_pump={"operation": "stepwise"} | heat_pump), years)[0]


@pytest.mark.parametrize("controller", ["foresight", "pv_surplus"])
def test_the_hardest_window_is_among_those_solved(controller):
    findings = audit(finished(controller=controller))
    assert findings[0].cell == (1, 1) and len(findings) > 1
    assert all(found.certificate <= found.optimum + 1e-6 for found in findings)


def test_a_certificate_above_the_optimum_stops_the_run():
    study = finished()
    found = audit(study)[0]
    for entry in study.ledger.entries.values():
        if entry.cuts:
            entry.cuts[1, 1][0] += found.optimum - found.certificate + 0.1
    with pytest.raises(ProofError, match="lies above linopy's optimum of scenario 2, window 2"):
        audit(study)


def test_a_dispatch_that_breaks_the_model_stops_the_run():
    study = finished()
    true = [study.schedule(s) for s in range(3)]
    study.stored_schedule = lambda s: replace(
        true[s], flows=true[s].flows | {"pump_heat": 0.9 * true[s].flows["pump_heat"]}
    )
    with pytest.raises(ProofError, match=r"breaks the linopy model, in .*eq16_heat_balance"):
        audit(study)

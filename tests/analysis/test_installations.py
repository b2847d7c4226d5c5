from dataclasses import replace

import numpy as np
import pytest
from studies import random_years, searched, small_config

from quarteropt.analysis.installations import installations
from quarteropt.config.load import vary
from quarteropt.report import plant


def study_of(controller, **pump):
    config = small_config(heat_pump={"controller": controller}, pv={"roofs": []}, search={"bound": False})
    circuit = {"fixed_litres": 500, "elements": 0}
    group = {"pump": {"rated_kw": 40, **pump}, "space_heating": circuit, "hot_water": circuit}
    year = random_years(1)[0]
    year = replace(year, cop=year.cop + 1, grid_price=np.full(year.steps, 0.3))
    return searched(vary(config, {"groups": {"g0": group}}), [year])[0]


@pytest.mark.parametrize("controller", ["foresight", "thermostat"])
def test_without_pv_the_pumps_bill_goes_with_the_inverse_of_the_cop(controller):
    study = study_of(controller, model="field_median")
    result = installations(study)
    bill = 0.3 * 365 / 2 * study.schedule(0).heating_power(study.problem.cells.year(0)).sum()
    poor, median, good = result["installations"]
    assert [row["extra_eur"] for row in (poor, median, good)] == pytest.approx(
        [bill * (1 / 0.91 - 1), 0, bill * (1 / 1.09 - 1)], rel=1e-3
    )
    assert poor["seasonal_performance_factor"] == pytest.approx(
        0.91 * median["seasonal_performance_factor"], 1e-3
    )


def test_a_factor_of_the_users_is_not_applied_twice():
    poor, median, _ = installations(study_of("thermostat", model="field_median", cop_factor=0.91))[
        "installations"
    ]
    assert poor["extra_eur"] == 0 > median["extra_eur"]


def test_a_data_sheet_has_no_known_spread():
    study = study_of("thermostat")
    assert installations(study) is None
    assert "A2/W35" in plant.pump_sentences(study.config)[-1]

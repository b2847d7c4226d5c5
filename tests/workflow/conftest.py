import pytest
from runs import POOLED, Run

EVERYTHING = {
    "groups": [
        {"name": "<b>Süd & Co", "dwellings": 12, "floor_area_m2": 1000, "pump": {"rated_kw": 20}},
        {
            "name": "=1+1 $x$",
            "dwellings": 6,
            "floor_area_m2": 600,
            "pump": {"rated_kw": 1},
            "space_heating": {"elements": 0, "max_litres": 200},
            "hot_water": {"fixed_litres": 250},
        },
    ],
    "battery": {"enabled": True, "eur_per_kwh": 100, "eur_per_kw": 100, "max_modules": 3},
    "reference": {},
    "risk": {"weight": 0.5, "level": 0.6},
    "tariff": {"time_of_use": [{"start": "22:00", "end": "06:00", "grid_eur_per_kwh": 0.08}]},
    "compare": [{"name": "Offer <i>", "litres": {"<b>Süd & Co": {"hot_water": 1234}}}],
    "analyses": {
        "run": [
            "expected_value",
            "fresh_scenarios",
            "cold_years",
            "inverter_design",
            "sensitivities",
            "scaling",
        ],
        "fresh_scenarios": 2,
        "sensitivities": [
            {"name": "Dear tanks", "change": {"costs": {"tank_eur_per_litre": 20}}},
            {"name": "Two hours", "change": {"time": {"step_minutes": 120}}},
        ],
    },
}


@pytest.fixture(scope="session")
def tiny(tmp_path_factory):
    """A finished run with stepwise pumps. Tests that change it work on a copy."""
    run = Run(tmp_path_factory.mktemp("runs") / "Mein Büro").configure(analyses={"fresh_scenarios": 2})
    return run.run("--cores", "2")


@pytest.fixture(scope="session")
def everything(tmp_path_factory):
    """A finished run with every extension, and one group whose pumps are a tenth of what it needs."""
    return Run(tmp_path_factory.mktemp("everything")).configure(**EVERYTHING).run()


@pytest.fixture(scope="session")
def pooled(tmp_path_factory):
    """A finished summary of two unlike buildings under a real controller, with a pool."""
    return Run(tmp_path_factory.mktemp("pooled")).configure(**POOLED).run("summary", "--cores", "2")

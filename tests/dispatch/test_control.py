"""What holds for every controller, on random windows."""

from dataclasses import replace

import numpy as np
import pytest
from needs import quick_for
from windows import REAL_BUILDING, as_arrays, random_window

from quarteropt.accounts.futures import Prices
from quarteropt.accounts.levelling import bills
from quarteropt.config.control import Control
from quarteropt.config.schema import Config
from quarteropt.dispatch.control.plant import run_controller, run_designs
from quarteropt.dispatch.lp.conformity import point_of
from quarteropt.dispatch.lp.simplex import InverterLp
from quarteropt.dispatch.tally import FIELDS, tally
from quarteropt.dispatch.window import DIMENSIONS, Ends

each_controller = pytest.mark.parametrize("controller", ["thermostat", "pv_surplus", "forecast"])
each_operation = pytest.mark.parametrize("operation", ["stepwise", "inverter"])
PRICES = ("grid_price", "feed_in_price", "household_price")
SERIES = [name for name, dims in DIMENSIONS.items() if "time" in dims and name not in ("hour", *PRICES)]


def odd_plant(seed, steps):
    """Any step length and time of day, with parts of the plant missing at random."""
    rng = np.random.default_rng(seed)
    kinds = {"strain": [0.3, 1, 3], "swing": [0, 0.5, 1.4], "battery": [0, 30], "mass": [0, 60]}
    kinds |= {name: [False, seed % 3 > 0] for name in REAL_BUILDING}
    window, design = as_arrays(
        random_window(seed, steps, rng.integers(1, 4), **{name: rng.choice(v) for name, v in kinds.items()})
    )
    hours = rng.choice([0.25, 0.25, 0.5, 1, 2, 7 / 60, 5, 30])
    window = replace(
        window,
        step_hours=np.array(hours),
        hour=(rng.integers(96) / 4 + hours * np.arange(steps)) % 24,
        pumps=rng.choice([0.0, 1, 1, 1, 2], window.pumps.shape),
        pump_capacity=window.pump_capacity * (rng.random(steps) > 0.03),
    )
    sizes = {name: design[name] for name in ("storage_size", "element_size", "pump_size")}
    return window, design.with_sizes(
        **{name: size * rng.choice([0, 0.5, 1, 1, 2], size.shape) for name, size in sizes.items()}
    )


def settings(seed):
    return Control(boiler_mode="cheapest" if seed % 2 else "backup")


def changed(window, names, first, seed):
    rng, later = np.random.default_rng(seed), np.arange(window.steps) >= first
    old = {name: getattr(window, name) for name in names}
    return replace(
        window, **{n: np.where(later, v * rng.uniform(0.1, 4, v.shape), v) for n, v in old.items()}
    )


def agree(a, b, steps):
    return all(
        np.array_equal(flow[..., :steps], b.flows[name][..., :steps]) for name, flow in a.flows.items()
    )


@each_controller
@each_operation
def test_no_decision_depends_on_a_later_step(controller, operation):
    for seed in range(40):
        window, design = odd_plant(seed, 400)
        first = np.random.default_rng(seed).integers(1, 400 if seed % 4 else 6)
        now = window.hour[0] + float(window.step_hours) * np.arange(400) + 1e-6
        days_priced = now[first - 1] // 24 + 1 + (now[first - 1] % 24 >= 13)
        unpublished = np.searchsorted(now, 24 * days_priced) if controller == "forecast" else first
        other = changed(changed(window, SERIES, first, seed), PRICES, unpublished, seed)
        ours, theirs, short = (
            run_controller(w, design, operation, controller, settings(seed))
            for w in (window, other, window.cut(slice(unpublished if np.ptp(window.grid_price) else first)))
        )
        assert agree(ours, theirs, first) and agree(ours, short, first)
        assert not agree(ours, theirs, 400)


@pytest.mark.parametrize(("names", "control"), [(PRICES, Control()), (SERIES, Control(forecast_skill=0.5))])
def test_forecast_does_read_published_prices_and_with_skill_the_future(names, control):
    window, design = as_arrays(random_window(3, 192, mass=60))
    ours, theirs = (
        run_controller(w, design, "inverter", "forecast", control)
        for w in (window, changed(window, names, 96 + 72, 0))
    )
    assert agree(ours, theirs, 48) and not agree(ours, theirs, 96 + 72)


@pytest.mark.parametrize("controller", quick_for(["thermostat", "pv_surplus", "forecast"], "forecast"))
@pytest.mark.parametrize("operation", quick_for(["stepwise", "inverter"], "stepwise"))
def test_dispatch_obeys_the_linopy_model_and_costs_no_less_than_the_lp(controller, operation):
    start = 10 * len(controller) + 5 * (operation == "stepwise")
    for seed, steps in enumerate((1, 120, 120), start):
        window, design = odd_plant(seed, steps)
        schedule = run_controller(window, design, operation, controller, settings(seed))
        free = replace(window, ends=Ends(None, 0.0))
        point = point_of(free, design, schedule, operation == "stepwise")
        assert point.broken(1e-7) == []
        surcharge = window.household_surcharge(design["pv_size"]).sum()
        assert point.cost + surcharge == pytest.approx(schedule.cost, abs=1e-6)
        assert schedule.cost >= InverterLp(free).evaluate(design).cost - 1e-6 * (1 + abs(schedule.cost))


@each_controller
@each_operation
def test_the_power_limit_is_never_exceeded_and_heat_goes_missing_only_when_it_is_spent(controller, operation):
    short = 0
    for seed in range(30):
        window, design = as_arrays(random_window(seed, 200, strain=1.5, mass=seed % 2 * 30, **REAL_BUILDING))
        schedule = run_controller(window, design, operation, controller, settings(seed // 2))
        spare, flows = window.power_limit - schedule.heating_power(window), schedule.flows
        assert spare.min() > -1e-7
        missing = flows["unmet_heat"] > 0
        elements, boiler = window.backup_heat(design)[..., None] - 1e-7
        assert (flows["boiler_heat"] > boiler)[missing].all()
        assert ((flows["element_heat"] > elements) | (spare[:, None] < 1e-6))[missing].all()
        short += missing.sum()
    assert short > 100


@each_controller
@each_operation
def test_designs_that_run_together_cost_what_each_does_alone(controller, operation):
    for seed in range(6):
        (window, design), rng = odd_plant(seed, 150), np.random.default_rng(seed)
        factors = rng.choice([0, 0.5, 1, 2], (11, len(design.sizes)))
        designs = [replace(design, sizes=tuple(design.sizes * row)) for row in factors]
        tallies = run_designs(window, designs, operation, controller, settings(seed))
        for own, summed in zip(designs, tallies, strict=True):
            alone = run_controller(window, own, operation, controller, settings(seed))
            assert bills(summed, Config(), Prices()) == pytest.approx(alone.cost - alone.unmet_cost, abs=1e-5)
            expected = tally(window, own, alone)
            for name in FIELDS:
                assert summed[name] == pytest.approx(expected[name], abs=1e-5), name


@each_controller
@each_operation
def test_heat_goes_missing_only_when_everything_runs_and_the_stores_are_empty(controller, operation):
    short = 0
    for seed in range(40):
        window, design = odd_plant(seed, 200)
        window = replace(window, power_limit=np.full(window.power_limit.shape, np.inf))
        flows = run_controller(window, design, operation, controller, settings(seed)).flows
        heat, missing = window.pump_heat(design), flows["unmet_heat"] > 0
        load = flows["pump_heat"] / np.where(heat > 0, heat, 1)
        all_busy = load.sum(axis=1, keepdims=True) > window.pumps.sum(axis=1)[:, None, None] - 1e-9
        no_pump = all_busy | (load > window.load_limit - 1e-9) | (heat == 0)
        given = sum(flows[f"{name}_heat"] for name in window.backups.names)
        no_backup = given > window.backup_heat(design).sum(axis=0)[..., None] - 1e-9
        empty = flows["storage_level"] < (window.minimum_fill * design["storage_size"])[..., None] + 1e-9
        assert (no_pump & no_backup)[missing].all() and empty[..., 1:][missing[..., :-1]].all()
        assert not flows["discarded_heat"][missing].any()
        short += missing.sum()
    assert short > 1000

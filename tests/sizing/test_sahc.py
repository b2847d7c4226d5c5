"""The climb on made-up landscapes."""

import numpy as np
import pytest
from studies import small_config

from quarteropt.config.load import vary
from quarteropt.sizing.climb.guided import GuidedClimb
from quarteropt.sizing.climb.sahc import PlainClimb
from quarteropt.sizing.space import DesignSpace

GROUP = {"name": "a", "dwellings": 2, "pump": {"max_kw": 41}}
GROUP |= {use: {"max_litres": 4000} for use in ("space_heating", "hot_water")}
# Its first three axes are open, from 0 to 40.
SPACE = DesignSpace(vary(small_config(heat_pump={"optimise": True}), {"groups": [GROUP]}))
START = (8, 8, 8, 0, 0, 0, 0, 0, 0)


def climbed(climb, cost, least_gain=0.0):
    path = [climb.design[:3]]
    while not climb.done:
        climb = climb.move_on({d: cost(np.array(d[:3])) for d in climb.wanted(SPACE)}, SPACE, least_gain)
        path += [climb.design[:3]] * (climb.design[:3] != path[-1])
    return path


def test_plain_climb_takes_the_steepest_move_and_halves_its_step():
    path = climbed(PlainClimb(START, step=4), lambda d: 3 * abs(d[0] - 1) + abs(d[1] - 12) + abs(d[2] - 8))
    assert path == [(8, 8, 8), (4, 8, 8), (0, 8, 8), (0, 12, 8), (1, 12, 8)]


@pytest.mark.parametrize("guided", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_ends_where_no_single_unit_gains(seed, guided):
    rng = np.random.default_rng(seed)
    centre, tilt, bumps = rng.uniform(-5, 45, 3), rng.normal(size=(3, 3)), rng.uniform(0, 3, (41, 41, 41))

    def cost(design):
        return float(((tilt @ (design - centre)) ** 2).sum() + bumps[tuple(design)])

    path = climbed(GuidedClimb.at(START, SPACE, screening=True) if guided else PlainClimb(START, 4), cost)
    assert (np.diff([cost(np.array(design)) for design in path]) < 0).all()
    neighbours = [np.clip(path[-1] + sign * axis, 0, 40) for axis in np.eye(3, dtype=int) for sign in (1, -1)]
    assert min(map(cost, neighbours)) >= cost(np.array(path[-1]))


def test_stop_gain_ends_the_climb_early():
    assert climbed(PlainClimb(START, step=1), lambda d: 1000 + d[0] ** 2, least_gain=10)[-1] == (5, 8, 8)


def test_exchanges_follow_a_ridge_on_which_single_moves_stall():
    """A kW of each of two pumps gives 1.4 kW in the cold, and 100 litres bridge 0.58 kW. 12 kW are needed."""

    def cost(design):
        return 10 * design[0] + 40 * design[2] + 1e4 * max(12 - 0.58 * design[0] - 1.4 * design[2], 0)

    start = (0, 0, 9, *START[3:])
    assert climbed(PlainClimb(start, 1), cost)[-1] == (0, 0, 9)
    assert climbed(GuidedClimb.at(start, SPACE, screening=False), cost)[-1][2] <= 1


def test_only_the_screenings_best_moves_go_on_where_heaters_are_sized():
    space = DesignSpace(small_config(6, heat_pump={"optimise": True}, elements={"optimise": True}))
    start, weights = space.start(), np.arange(1, len(space.axes) + 1)
    climb = GuidedClimb.at(start, space, screening=True)
    costs = {design: weights @ np.abs(np.subtract(design, start)) for design in climb.wanted(space)}
    later = climb.move_on(costs, space)
    assert not later.screening and not later.done and len(costs) > 100
    assert sorted(costs[design] for design in later.wanted(space)) == sorted(costs.values())[:25]

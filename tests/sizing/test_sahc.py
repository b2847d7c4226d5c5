"""The climb on made-up landscapes."""

import numpy as np
import pytest

from quarteropt.sizing.sahc import Climb, candidates, climb_on
from quarteropt.sizing.space import DesignSpace

SPACE = DesignSpace(np.ones(3), np.zeros(3, int), np.full(3, 40), np.zeros(3), 0.0)


def climbed(climb, cost, stop_gain=0.0):
    path = [climb.design]
    while not climb.done:
        climb = climb_on(climb, {d: cost(np.array(d)) for d in candidates(climb, SPACE)}, SPACE, stop_gain)
        path += [climb.design] * (climb.design != path[-1])
    return path


def test_plain_climb_takes_the_steepest_move_and_halves_its_step():
    path = climbed(Climb((8, 8, 8), step=4), lambda d: 3 * abs(d[0] - 1) + abs(d[1] - 12) + abs(d[2] - 8))
    assert path == [(8, 8, 8), (4, 8, 8), (0, 8, 8), (0, 12, 8), (1, 12, 8)]


@pytest.mark.parametrize("guided", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_ends_where_no_single_unit_gains(seed, guided):
    rng = np.random.default_rng(seed)
    centre, tilt, bumps = rng.uniform(-5, 45, 3), rng.normal(size=(3, 3)), rng.uniform(0, 3, (41, 41, 41))

    def cost(design):
        return float(((tilt @ (design - centre)) ** 2).sum() + bumps[tuple(design)])

    path = climbed(Climb((8, 8, 8), step=1 if guided else 4, guided=guided, screening=guided), cost)
    assert (np.diff([cost(np.array(design)) for design in path]) < 0).all()
    neighbours = [np.clip(path[-1] + sign * axis, 0, 40) for axis in np.eye(3, dtype=int) for sign in (1, -1)]
    assert min(map(cost, neighbours)) >= cost(np.array(path[-1]))


def test_stop_gain_ends_the_climb_early():
    assert climbed(Climb((8, 8, 8), step=1), lambda d: 1000 + d[0] ** 2, stop_gain=0.01)[-1] == (5, 8, 8)

from dataclasses import replace

import numpy as np
import pytest
from studies import random_years, small_config

from quarteropt.dispatch.design import Design
from quarteropt.sizing.peak_load import strain
from quarteropt.sizing.problem import cells_of
from quarteropt.sizing.reduction import (
    backward_reduction,
    distances,
    kept_for_accuracy,
    nearest_kept,
    reduce_scenarios,
)
from quarteropt.sizing.subproblems import Cells


def test_reduction_by_hand():
    distance = distances(np.array([[0.0], [1], [3], [10]]))
    order, errors = backward_reduction(distance)
    assert order.tolist() == [0, 2, 3, 1]
    assert errors == pytest.approx([1 / 4, 3 / 4, 12 / 4])
    # The best single scenario is 12 / 4 away, so an accuracy of 0.3 allows two deletions.
    assert [kept_for_accuracy(distance, errors, accuracy) for accuracy in (0, 0.1, 0.3, 1)] == [4, 3, 2, 1]
    assert nearest_kept(distance, order[-2:]).tolist() == [1, 1, 1, 3]


@pytest.mark.parametrize("seed", range(5))
def test_each_deletion_is_the_best_one(seed):
    distance = distances(np.random.default_rng(seed).normal(size=(12, 3)))
    order, errors = backward_reduction(distance)
    for k, error in enumerate(errors):
        kept = set(order[k:])
        assert error == pytest.approx(min(distance[:, list(kept - {s})].min(axis=1).mean() for s in kept))


def test_strain_is_the_longest_stretch_beyond_all_heaters():
    year = random_years(1)[0].cut(slice(0, 5))
    demand = np.array([[[0, 9, 3, 8, 0], [1, 1, 1, 2, 1]]], float)
    window = replace(year, heat_demand=demand, pump_capacity=np.full((1, 2, 5), 2.0))
    assert strain(window, Design.of(1, pump_size=window.pump_rated_kw, element_size=1)).tolist() == [
        [4 - 2 + 3, -1]
    ]


def test_the_coldest_window_is_kept_and_stands_for_itself_alone():
    years = random_years(30)
    years[17].heat_demand[0, 0, 30] = 100
    reduction = reduce_scenarios(
        Cells(small_config(search={"reduction_accuracy": 1, "keep_scenarios": 3}), years)
    )
    for subset in (reduction.pilot, reduction.screen, reduction.reduced):
        assert np.flatnonzero(subset[:, 1] == 17).tolist() == [17]
        assert np.take_along_axis(cells_of(subset), subset, axis=0).all()
    assert cells_of(reduction.reduced).sum() <= 2 * 3 + reduction.critical.sum() < 20

"""A window's lower bound without the simplex method: first-order prices, and their certificate.

A penalty of thousands of euros would stall the first-order method. So the cost is split in two: that with
unmet heat at a `ceiling` just above the backups' price, and the rest of the penalty on the least shortage.
Each part is bounded by itself.
"""

from dataclasses import replace

import numpy as np

from quarteropt.dispatch.design import Design, group_places
from quarteropt.dispatch.lp.certificate import Certificate
from quarteropt.dispatch.lp.cuts import ROUGH_TRIALS, TRIALS, parts
from quarteropt.dispatch.lp.first_order.method import FirstOrder
from quarteropt.dispatch.lp.shortage import possible_shortage, shortage_cut
from quarteropt.dispatch.schedule import Outcome
from quarteropt.dispatch.window import Window

# Rounds of the first-order method between two looks at the bound. After the last, HiGHS takes over.
ROUNDS = (3, 2, 3, 5, 8, 12)
# The method ends once a look gains less than this share of the window's gross electricity bill.
SETTLED = 3e-4
ROUGH_ROUNDS, ROUGH_SETTLED = (2, 2, 4, 8, 16), 4e-3
# Only the prices of scarce limits settle slowly. While they are worth less than this share of the bill, a
# rough bound takes the first prices.
SCARCE = 0.1


class CertifiedWindow:
    """`all_sizes` makes the cut tight for other pumps and backups too, and not only for other tanks.

    A `rough` bound is as valid, but ends sooner and has fewer tangents.
    """

    def __init__(self, window: Window, ceiling: float, all_sizes: bool = True, rough: bool = False) -> None:
        trials = ROUGH_TRIALS if rough else TRIALS
        self.window, self.rough, self.trials = (
            window,
            rough,
            trials if all_sizes else trials[trials[:, 0] != 0],
        )
        self.capped = replace(window, unmet_price=np.minimum(window.unmet_price, ceiling))

    def evaluate(self, design: Design) -> Outcome:
        """The outcome's cost and unmet heat are lower bounds."""
        window = self.window
        vector = self._certificate(design).cut(self.trials)
        cut, penalised = parts(vector, window.groups), window.unmet_price > self.capped.unmet_price
        suspects = possible_shortage(self.capped, design) if penalised else np.zeros((0, 0))
        for g in np.flatnonzero(suspects.any(axis=1)).tolist():
            own = [0, *(1 + group_places(window.groups, g))]
            cut.shortage[own] += shortage_cut(window.only(slice(g, g + 1)), design.only(g), suspects[g])
        unmet = float(cut.shortage @ [1.0, *design.sizes])
        cut.shortage[:] *= window.unmet_price - self.capped.unmet_price
        surcharge = float(window.household_surcharge(design["pv_size"]).sum())
        return Outcome(cut.at(design) + surcharge, unmet, vector)

    def _certificate(self, design: Design) -> Certificate:
        window, bound = self.capped, -np.inf
        drawn = np.abs(window.electricity_demand) + (window.heat_demand / window.cop).sum(axis=(0, 1))
        method, bill = FirstOrder(window, design), float(window.buy_price @ drawn)
        looks, settled = (ROUGH_ROUNDS, ROUGH_SETTLED) if self.rough else (ROUNDS, SETTLED)
        for rounds in looks:
            prices = method.iterate(rounds)
            found = Certificate(window, design, prices)
            if abs(found.value - bound) < settled * bill + 1e-6:
                return found
            if (
                self.rough
                and (prices.shared * window.limits.totals(design["pump_size"])).sum() < SCARCE * bill
            ):
                return found
            bound = found.value
        from quarteropt.dispatch.lp.simplex import InverterLp

        return Certificate(window, design, InverterLp(window).prices(design))

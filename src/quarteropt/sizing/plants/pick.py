"""Step 3: a small MILP picks one candidate for each plant."""

from collections.abc import Sequence

import highspy
import numpy as np

from quarteropt.sizing.plants.menu import Candidate
from quarteropt.sizing.pool.promise import BROKEN_EUR
from quarteropt.sizing.space import DesignSpace, Units

# By plant.
Listed = Sequence[Sequence[Candidate]]
Pick = tuple[Candidate, ...]
# A limit on nodes, unlike one on time, gives the same answer on every machine.
_OPTIONS = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.01, "mip_max_nodes": 1000}


def as_units(space: DesignSpace, base: Units, pick: Pick) -> Units:
    units = np.array(base)
    for g, candidate in enumerate(pick):
        units[space.axes_in(g)] = candidate.option
    return tuple(units.tolist())


def cheapest_within(
    space: DesignSpace, base: Units, menus: Listed, allowed: int | None, unlike: Sequence[Pick] = ()
) -> Pick | None:
    """The cheapest pick whose short years, taken together, are `allowed`, or else as few as can be.

    A plant that breaks the promise even alone takes its nearest candidate, and does not count against the
    others. There is None if all picks are among `unlike`.
    """
    highs, prices = highspy.Highs(), space.catalogue
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    taken, years = list[dict[Candidate, highspy.highs_var]](), dict[int, highspy.highs_var]()
    eligible = highspy.highs_linear_expression()
    # A charge that several plants share is due once, if any of them has a size that brings it.
    shared = [
        (part, highs.addVariable(0, 1, obj=part.charge))
        for part in prices.parts
        if part.group is None and part.charge
    ]
    for g, menu in enumerate(menus):
        nearest, own = (
            min(candidate.breach_eur for candidate in menu),
            [part.group == g for part in prices.parts],
        )
        taken.append({})
        for candidate in (c for c in menu if c.breach_eur == nearest):
            units = np.array(base)
            units[space.axes_in(g)] = candidate.option
            sizes = space.design(units).sizes
            cost, granted = (
                float(price(prices.totals(sizes)) @ own) for price in (prices.yearly, prices.eligible)
            )
            taken[g][candidate] = chosen = highs.addBinary(
                obj=candidate.operating_eur - menu[0].operating_eur + cost
            )
            eligible += granted * chosen
            for part, due in shared:
                if any(sizes[k] for k in part.axes if space.axes[k].group == g):
                    highs.addConstr(chosen <= due)
        highs.addConstr(highs.qsum(taken[g].values()) == 1)
        for k in (
            sorted({k for c in taken[g] for k in c.short}) if allowed is not None and not nearest else ()
        ):
            years[k] = years[k] if k in years else highs.addVariable(0, 1)
            highs.addConstr(highs.qsum(v for c, v in taken[g].items() if k in c.short) <= years[k])
    if years:
        highs.addConstr(highs.qsum(years.values()) - highs.addVariable(obj=BROKEN_EUR) <= allowed)
    if prices.relief:
        highs.addConstr(highs.addVariable(0, prices.cap, obj=-prices.relief) <= eligible)
    for pick in unlike:
        highs.addConstr(highs.qsum(each[c] for each, c in zip(taken, pick, strict=True)) <= len(pick) - 1)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    values = highs.getSolution().col_value
    return tuple(max(each, key=lambda candidate: values[each[candidate].index]) for each in taken)

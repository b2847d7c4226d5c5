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
    highs, sizes = highspy.Highs(), np.array(space.design(base).sizes)
    for name, value in _OPTIONS.items():
        highs.setOptionValue(name, value)
    taken, years = list[dict[Candidate, highspy.highs_var]](), dict[int, highspy.highs_var]()
    eligible = highspy.highs_linear_expression(space.eligible(space.design(base)))
    for g, menu in enumerate(menus):
        axes, nearest = space.axes_in(g), min(candidate.breach_eur for candidate in menu)
        taken.append({})
        for candidate in (own for own in menu if own.breach_eur == nearest):
            change = [space.choices[k][at] - sizes[k] for k, at in zip(axes, candidate.option, strict=True)]
            cost = candidate.operating_eur - menu[0].operating_eur + float(space.price[axes] @ change)
            taken[g][candidate] = chosen = highs.addBinary(obj=cost)
            eligible += round(float(space.subsidised[1:][axes] @ change), 4) * chosen
        highs.addConstr(highs.qsum(taken[g].values()) == 1)
        for k in (
            sorted({k for own in taken[g] for k in own.short}) if allowed is not None and not nearest else ()
        ):
            years[k] = years[k] if k in years else highs.addVariable(0, 1)
            highs.addConstr(highs.qsum(v for own, v in taken[g].items() if k in own.short) <= years[k])
    if years:
        highs.addConstr(highs.qsum(years.values()) - highs.addVariable(obj=BROKEN_EUR) <= allowed)
    if space.relief:
        highs.addConstr(highs.addVariable(0, space.subsidy_cap, obj=-space.relief) <= eligible)
    for pick in unlike:
        highs.addConstr(highs.qsum(own[c] for own, c in zip(taken, pick, strict=True)) <= len(pick) - 1)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    values = highs.getSolution().col_value
    return tuple(max(own, key=lambda candidate: values[own[candidate].index]) for own in taken)

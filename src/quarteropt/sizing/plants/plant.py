"""One plant's options: what each costs, and in which years it lacks heat."""

from collections.abc import Iterable, Sequence

import numpy as np

from quarteropt.dispatch.design import Design
from quarteropt.sizing.ledger import LANES, Method
from quarteropt.sizing.plants.menu import Candidate, Option
from quarteropt.sizing.pool.promise import allowed_years, breach, felt_kwh, tolerated_kwh
from quarteropt.sizing.problem import Problem, risk_measure
from quarteropt.sizing.runs import Runs
from quarteropt.sizing.space import Units
from quarteropt.sizing.years import year_weight

# An option that may lack heat in n years is judged on the hardest 3 n + 12.
YEARS_PER_SHORT_YEAR, FEWEST_YEARS = 3, 12
# A count begins with the years for so many times the promise's aim, and prices on so many typical ones. In
# ten blocks of flats, the mildest short year of any candidate was the 135th of those 252.
COUNTED_AIMS, COUNTED_TYPICAL_YEARS = 4, 50
# Foresight is held against the controller so many choices from an option, on each axis.
CALIBRATED_STRIDES = (-6, -2, 0, 2, 6, 16)


class PlantOptions:
    """Group `g`'s, with all else as in `base`. An *aim* is a number of years in which it may lack heat.

    The axes `without` stay at zero. It goes only by the runs that it has asked for, so its answers do not
    depend on what else is stored.

    Foresight is too slow to try hundreds of options. So if it `scouts`, a controller stands in for it until
    `calibrate`, and for the cost from then on. A count is always the true method's.
    """

    def __init__(self, problem: Problem, runs: Runs, g: int, base: Units, scouts: bool = True) -> None:
        self.problem, self.runs, self.g, self.base = problem, runs, g, base
        self._pricing, self._judging = (
            (problem.pool_method,) * 2 if scouts else (problem.method, problem.counting)
        )
        self._differences: list[tuple[list[int], np.ndarray]] = []
        self.axes, self.hard = problem.space.axes_in(g), problem.ranking.hardest[g].tolist()
        self.counted: dict[Option, Candidate] = {}
        self.asked, self.without = 0, list[int]()
        self.price_on(problem.typical_years)
        self._unmet: dict[Option, np.ndarray] = {}
        self._tolerated = tolerated_kwh(problem.config)[g]

    def price_on(self, count: int) -> None:
        """From now on, so many typical years stand for all."""
        self._typical, self._money = self.problem.ranking.typical(count), dict[Option, float]()

    def option(self, units: Units) -> Option:
        return tuple(units[k] for k in self.axes)

    def units(self, option: Option) -> Units:
        own = dict(zip(self.axes, option, strict=True))
        return tuple(own.get(k, at) for k, at in enumerate(self.base))

    def design(self, option: Option) -> Design:
        return self.problem.space.design(self.units(option))

    def allows(self, option: Option) -> bool:
        return self.problem.space.clip(np.array(self.units(option))) == self.units(option)

    def hardest(self, aim: int) -> list[int]:
        return self.hard[: YEARS_PER_SHORT_YEAR * aim + FEWEST_YEARS]

    def money(self, options: Sequence[Option]) -> np.ndarray:
        """The yearly cost without any penalty, from the typical years."""
        if new := [option for option in dict.fromkeys(options) if option not in self._money]:
            costs = self._typical_costs(new, self._pricing)
            for own, (line, difference) in zip(np.transpose(new), self._differences, strict=False):
                costs += np.interp(own, line, difference)
            self._money |= zip(new, costs.tolist(), strict=True)
        return np.array([self._money[option] for option in options])

    def calibrate(self, centre: Option) -> None:
        """Learn what each size alone changes in the true cost, beyond what it does in the scout's.

        From now on foresight tells the risk. The kernel is the quicker, and inverter pumps lack no more heat.
        """
        counting, quicker = self.problem.counting, self.problem.config.solver.stepwise == "kernel"
        self._judging, self._unmet = counting._replace(operation="stepwise") if quicker else counting, {}
        upper = self.problem.space.upper[self.axes]
        lines = [
            np.unique(np.clip(np.add(CALIBRATED_STRIDES, at), 0, most)).tolist()
            for at, most in zip(centre, upper, strict=True)
        ]
        options = [
            centre,
            *((*centre[:i], at, *centre[i + 1 :]) for i, line in enumerate(lines) for at in line),
        ]
        beyond = self._typical_costs(options, self.problem.method) - self._typical_costs(
            options, self._pricing
        )
        by_axis = np.split(beyond[1:] - beyond[0], np.cumsum(list(map(len, lines)))[:-1])
        self._differences, self._money = list(zip(lines, by_axis, strict=False)), {}

    def _typical_costs(self, options: Sequence[Option], method: Method) -> np.ndarray:
        problem, (years, strata), designs = self.problem, self._typical, list(map(self.design, options))
        tallies = self.runs.of_plant(self.g, method, designs, years)
        self.asked += tallies.size
        costs = (
            problem.run_costs(design, own, unmet_price=0.0)
            for design, own in zip(designs, tallies, strict=True)
        )
        return np.array([risk_measure(own[strata], problem.config.risk) for own in costs])

    def felt(self, designs: Sequence[Design], years: Iterable[int]) -> np.ndarray:
        """For a guess, the unmet heat that makes a year short, by design, year and use."""
        return felt_kwh(self._run(designs, years, self._pricing), self._tolerated)

    def score(self, option: Option, aim: int) -> float:
        """The cost, with the unmet heat of the years in which it has been run. More years only raise it."""
        problem, money = self.problem, float(self.money([option])[0])
        if option not in self._unmet:
            return money
        if problem.cells.promised:
            return money + breach(self.felt_by_year(option), aim)
        unmet = risk_measure(np.nansum(self._unmet[option], axis=1), problem.config.risk)
        return money + year_weight(problem.config.time) * problem.penalty * unmet

    def has_lost(self, option: Option, aim: int, limit: float) -> bool:
        """Whether its score is known to be no lower than this."""
        return option in self._money and self.score(option, aim) >= limit

    def cheapest(self, options: Sequence[Option], aim: int) -> Option:
        """The first option, or one with a lower score. Each is run only until it has lost."""
        best, years = options[0], self.hardest(aim)
        self.judge([best], years)
        waiting = [option for _, option in sorted(zip(self.money(options), options, strict=True))]
        while waiting := [own for own in waiting if self.score(own, aim) < self.score(best, aim) - 1e-7]:
            racing, waiting, limit = waiting[:LANES], waiting[LANES:], self.score(best, aim)
            for k in years:
                if racing := [option for option in racing if self.score(option, aim) < limit]:
                    self.judge(racing, [k])
            best = min([best, *racing], key=lambda option: self.score(option, aim))
        return best

    def judge(self, options: Sequence[Option], years: Sequence[int]) -> None:
        for option in options:
            self._unmet.setdefault(option, np.full((len(self.hard), 2), np.nan))
        for k in years:
            if new := [option for option in options if np.isnan(self._unmet[option][k, 0])]:
                for option, unmet in zip(
                    new, self._run(list(map(self.design, new)), [k], self._judging), strict=True
                ):
                    self._unmet[option][k] = unmet[0]

    def short_years(self, option: Option) -> list[int]:
        """As far as it has been run."""
        return np.flatnonzero(self.felt_by_year(option)).tolist()

    def learn_hard_years(self) -> None:
        """Years in which more options have lacked heat move to the front."""
        short = sum((self.felt_by_year(option) > 0 for option in self._unmet), np.zeros(len(self.hard)))
        self.hard.sort(key=lambda k: -int(short[k]))

    def count(self, options: Sequence[Option]) -> None:
        """Run these in all years, or in the harder ones where those hold their short years with room to
        spare.

        That is only for one plant of several, since the whole quarter will run in all years after it.
        """
        problem, designs, allowed = (
            self.problem,
            list(map(self.design, options)),
            allowed_years(self.problem.config),
        )
        harder, every = self.hardest(COUNTED_AIMS * allowed), range(len(self.hard))
        sparing = problem.space.groups > 1 and problem.cells.promised and 2 * len(harder) < len(every)
        unmet, partly = np.full((len(options), len(every), 2), np.nan), sparing
        if partly:
            unmet[:, harder] = self._run(designs, harder, problem.counting)
            partly = not felt_kwh(unmet[:, harder[len(harder) // 2 :]], self._tolerated).any()
        if not partly:
            unmet = self._run(designs, every, problem.counting)
        self._unmet |= zip(options, unmet, strict=True)
        years, strata = problem.ranking.typical(COUNTED_TYPICAL_YEARS if sparing else len(every))
        for option, own in zip(
            options, self.runs.of_plant(self.g, problem.method, designs, years), strict=True
        ):
            self.counted[option] = Candidate(
                option,
                risk_measure(problem.operating_costs(own, problem.penalty)[strata], problem.config.risk),
                tuple(self.short_years(option)),
                breach(self.felt_by_year(option), allowed) * problem.cells.promised,
            )

    def _run(self, designs: Sequence[Design], years: Iterable[int], method: Method) -> np.ndarray:
        tallies = self.runs.of_plant(self.g, method, designs, years)
        self.asked += tallies.size
        return tallies["unmet_kwh"][:, :, 0]

    def felt_by_year(self, option: Option) -> np.ndarray:
        return felt_kwh(np.nan_to_num(self._unmet[option]), self._tolerated).sum(axis=1)

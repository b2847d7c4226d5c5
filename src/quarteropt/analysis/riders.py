"""The designs whose short years the report will show. In a search's free lanes, they cost nothing to run."""

from quarteropt.analysis.one_year import expected_value_design
from quarteropt.dispatch.design import Design
from quarteropt.sizing.pool.years import PoolYears
from quarteropt.sizing.problem import Problem


def riders(problem: Problem, design: Design) -> list[Design]:
    """Beside a design that will likely be chosen."""
    from quarteropt.profiles.design_day import design_day
    from quarteropt.sizing.rule_of_thumb import rule_design

    config, space, pool = problem.config, problem.space, problem.cells.pool
    assert isinstance(pool, PoolYears)
    found = [rule_design(config, design, design_day(config, pool.climate, []))]
    if "expected_value" in config.analyses.run:
        found.append(space.design(expected_value_design(problem, None)))
    return [*found, *(space.offered(offer, design) for offer in config.compare)]

"""How a config's years are shared among files and jobs."""

from quarteropt.config.schema import Config

# A file of ten scenarios outweighs its job's start-up; a quarter of many groups gets fewer, to bound memory.
SCENARIOS_PER_FILE, GROUP_YEARS_PER_FILE = 10, 80
# Of a pool's years only a few days are kept.
FILES_PER_POOL_JOB = 25


def scenario_chunks(
    config: Config, count: int | None = None, first: int = 1, files: int = 1
) -> dict[str, range]:
    """The scenario numbers of each chunk, by its name. A chunk holds those of so many `files`."""
    size = files * min(max(GROUP_YEARS_PER_FILE // len(config.groups), 1), SCENARIOS_PER_FILE)
    end = first + (count or config.scenario_count)
    chunks = [range(start, min(start + size, end)) for start in range(first, end, size)]
    return {f"{chunk[0]:05}-{chunk[-1]:05}": chunk for chunk in chunks}


def pool_chunks(config: Config) -> dict[str, range]:
    pool = config.scenarios.pool
    return scenario_chunks(config, pool, files=FILES_PER_POOL_JOB) if pool else {}

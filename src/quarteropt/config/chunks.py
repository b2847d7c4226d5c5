"""How a config's years are shared among files and jobs."""

from quarteropt.config.schema import Config

# A file of ten scenarios outweighs its job's start-up; a quarter of many groups gets fewer, to bound memory.
SCENARIOS_PER_FILE, GROUP_YEARS_PER_FILE = 10, 80
# A pool's files hold only the weather, whatever the groups.
POOL_YEARS_PER_FILE = 500


def scenario_chunks(
    config: Config, count: int | None = None, first: int = 1, files: int = 1
) -> dict[str, range]:
    """The scenario numbers of each chunk, by its name. A chunk holds those of so many `files`."""
    size = files * min(max(GROUP_YEARS_PER_FILE // len(config.plants), 1), SCENARIOS_PER_FILE)
    return _chunks(first, count or config.scenario_count, size)


def pool_chunks(config: Config) -> dict[str, range]:
    return _chunks(1, config.scenarios.pool or 0, POOL_YEARS_PER_FILE)


def _chunks(first: int, count: int, size: int) -> dict[str, range]:
    chunks = [range(start, min(start + size, first + count)) for start in range(first, first + count, size)]
    return {f"{chunk[0]:05}-{chunk[-1]:05}": chunk for chunk in chunks}

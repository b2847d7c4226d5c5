"""List one plant's candidates, and count their short years."""

from quarteropt.run.job import Job, run_script
from quarteropt.run.orders import jobs_left, write_candidates


def main(job: Job, iteration: str, number: str) -> None:
    menu, name = write_candidates(job, int(iteration), int(number)), job.config.plants[int(number)].name
    found, (left, count) = len(menu.candidates), jobs_left(job, int(iteration))
    rest = f"; {left} of {count} plants left" * (count > 1)
    print(f"{'':14}{name}: {found} candidate{'s' * (found > 1)}{rest}")


if __name__ == "__main__":
    run_script(main)

"""Split an iteration's subproblems into batch jobs of about equal work."""

import numpy as np

# Below this much work, a second job's start-up costs more than it saves.
WORTH_SPLITTING = 20


def assign_jobs(work: np.ndarray, job_size: int) -> np.ndarray:
    """Number the cells' jobs from 0, in runs of about equal work; -1 where there is nothing to solve."""
    total = work.sum()
    count = 2 * np.ceil(total / job_size / 2) if total > min(WORTH_SPLITTING, job_size) else 1
    middle = np.cumsum(work).reshape(work.shape) - work / 2
    job = np.full(work.shape, -1)
    job[work > 0] = np.unique((middle * count // total)[work > 0], return_inverse=True)[1]
    return job

"""Which of Snakemake's own lines reach the terminal."""

import logging

# Snakemake has no switch for these lines, which would bury the search's progress.
CHATTER = ("Select jobs", "Execute ", "DAG of jobs will be updated", "Updating checkpoint", "Touching output", "Using shell")


def is_worth_showing(record):
    """Hiding the jobs hides their errors too. A cause that only the executor knows, such as a time limit, gets a line."""
    jobs_are_hidden = "rules" in map(str, workflow.output_settings.quiet or ())
    if jobs_are_hidden and str(getattr(record, "event", "")) == "job_error" and record.rule_msg:
        cause = record.rule_msg.partition("For further error details")[0].strip()
        logger.error(f"Job {record.jobid} ({record.rule_name}): {cause} See {' and '.join(filter(None, record.log))}")
    return not str(record.msg).startswith(CHATTER)


if not IS_MODULE:
    logger.addFilter(is_worth_showing)
    # On a full disk, each line that misses Snakemake's own log would print a traceback.
    logging.raiseExceptions = False

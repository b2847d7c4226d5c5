"""The SLURM plugin waits forever for a job that squeue has forgotten. Judge such a job by its files."""


def settle_forgotten_jobs(executor):
    from snakemake_executor_plugin_slurm.job_status_query import query_job_status, query_job_status_squeue

    check = executor.check_active_jobs

    async def check_active_jobs(self, jobs):
        waiting, known = [info async for info in check(self, jobs)], None
        if waiting and self.get_status_command() == "squeue":
            # --all adds the hidden partitions. A query that fails gives None.
            known, _ = await query_job_status(f"{query_job_status_squeue(self.run_uuid)} --all", self.logger)
        # An array's tasks are listed as 12_3 or 12_[4-9].
        numbers = {number.partition("_")[0] for number in known or ()}
        for info in waiting:
            if known is None or info.external_jobid.partition("_")[0] in numbers:
                yield info
                continue
            # As after any job's end. Else the plugin asks ever more rarely, and misses ever more ends.
            self.next_seconds_between_status_checks = self.workflow.executor_settings.init_seconds_before_status_checks
            if all(map(os.path.exists, info.job.output)):
                # Each file is written whole or not at all.
                self.report_job_success(info)
            else:
                self.report_job_error(info, msg=f"SLURM has forgotten job {info.external_jobid}, which left no result. ")

    executor.check_active_jobs = check_active_jobs

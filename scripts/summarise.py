"""Write years.nc and summary.json."""

from quarteropt.files import stamp, write_json, write_netcdf
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study
from quarteropt.run.run_files import save_runs
from quarteropt.sizing.outcome.summary import summarise
from quarteropt.sizing.outcome.years import years_dataset


def main(job: Job) -> None:
    study = open_study(job)
    summary = summarise(study)
    save_runs(job, study.known.runs)
    write_netcdf(years_dataset(study, summary["fixed_cost_eur"]), job.layout.years, job.settings)
    write_json(stamp() | summary | {"settings": job.settings}, job.layout.summary)


if __name__ == "__main__":
    run_script(main)

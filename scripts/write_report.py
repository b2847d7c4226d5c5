"""Write report.html and its tables."""

import pandas as pd

from quarteropt.files import read_json, write_text
from quarteropt.report.page import report
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study


def main(job: Job, *analyses: str) -> None:
    layout = job.layout
    results = {name: read_json(layout.analysis(name)) for name in analyses}
    page, tables = report(
        open_study(job), read_json(layout.summary), results, pd.read_csv(layout.validation_table)
    )
    for table in tables:
        write_text(table.as_csv(), layout.tables / f"{table.name}.csv")
    write_text(page, layout.report)


if __name__ == "__main__":
    run_script(main)

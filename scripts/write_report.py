"""Write report.html and its tables."""

from dataclasses import replace

import pandas as pd

from quarteropt.files import read_json, write_json, write_text
from quarteropt.report.blocks import Value
from quarteropt.report.page import report
from quarteropt.run.job import Job, run_script
from quarteropt.run.opening import open_study
from quarteropt.run.versions import version_rows


def main(job: Job, *analyses: str) -> None:
    layout = job.layout
    results = {name: read_json(layout.analysis(name)) for name in analyses}
    page, tables = report(
        open_study(job), read_json(layout.summary), results, pd.read_csv(layout.validation_table)
    )
    for table in tables:
        if table.name == "versions":
            rows: list[list[Value]] = [[*row] for row in version_rows(layout.root)]
            table = replace(table, columns=["Package", "Version", "Results"], rows=rows)
        write_text(table.as_csv(), layout.tables / f"{table.name}.csv")
    write_json({table.name: table.caption for table in tables}, layout.captions)
    write_text(page, layout.report)


if __name__ == "__main__":
    run_script(main)

import os
import shlex
import sys
from pathlib import Path

from quarteropt.config.load import load_config
from quarteropt.errors import InputError
from quarteropt.run.folder import RunFolder
from quarteropt.run.terminal import closing_text


def refuse(error):
    """End with the message alone; Snakemake would wrap an exception in a traceback."""
    print(error, file=sys.stderr, flush=True)
    os._exit(1)


try:
    # We read the files again because Snakemake's YAML reader takes a station number such as 01420 as octal.
    DEFAULTS = [path for path in [Path("config/config.yaml")] if path.exists() and Path("Snakefile").exists()]
    STUDY = load_config([*DEFAULTS, *workflow.config_settings.configfiles], workflow.config_settings.config)
    RUN = RunFolder(STUDY)
except InputError as error:
    refuse(error)

# Snakemake has no switch for these lines, which would bury the search's progress.
CHATTER = ("Select jobs", "Execute ", "DAG of jobs will be updated", "Updating checkpoint", "Touching output", "Using shell")
logger.addFilter(lambda record: not str(record.msg).startswith(CHATTER))

LAYOUT = RUN.layout
# Memory grows with the groups, and with the steps of an LP.
GROUPS = len(STUDY.groups)
LP_MB = 40 * GROUPS * STUDY.time.window_days // 14


def settings(stage):
    return RUN.settings(stage)


def chunk_files(folder):
    return list(LAYOUT.chunks(folder, STUDY))


def script(name, *arguments):
    """The command for a script. `script:` would break in an environment whose path has a space."""
    words = [sys.executable, "-P", str(Path(workflow.basedir, "scripts", f"{name}.py"))]
    command = shlex.join(words).replace("{", "{{").replace("}", "}}")
    return " ".join([command, "{input.settings:q}", *arguments])


def growing(first):
    """A request that doubles with each retry."""
    return lambda wildcards, attempt: int(first * 2 ** (attempt - 1))


wildcard_constraints:
    chunk=r"\d+-\d+",
    iteration=r"\d+",
    job=r"\d+",
    part=r"\d+",
    stage=r"[a-z_]+",
    analysis=r"[a-z_]+",
    digest=r"[0-9a-f]+",


rule stage_settings:
    input:
        lambda wildcards: RUN.change_marks(wildcards.stage),
    output:
        LAYOUT.root / "settings" / "{stage}-{digest}.json",
    params:
        pending=lambda wildcards: RUN.pending(wildcards.stage),
    localrule: True
    shell:
        "mv {params.pending:q} {output:q}"


onstart:
    try:
        RUN.begin()
    except InputError as error:
        refuse(error)


onsuccess:
    if LAYOUT.summary.exists():
        print(closing_text(LAYOUT))


onerror:
    print("", *RUN.failures(), sep="\n", file=sys.stderr)

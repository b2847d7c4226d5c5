import hashlib
import os
import shlex
import sys
from dataclasses import replace
from pathlib import Path

from quarteropt.config.load import load_config
from quarteropt.errors import InputError
from quarteropt.run.code import workflow_folder
from quarteropt.run.folder import RunFolder
from quarteropt.run.launch import config_files
from quarteropt.run.stages import RECIPES, all_stages, stage_of
from quarteropt.cli.terminal import closing_text

# `workflow` is no public interface of Snakemake, so pyproject.toml allows only the version that is tested.
IS_MODULE = not workflow.modifier.is_main_snakefile()
# A module may be given other names for its rules, and a prefix for its paths.
rule_name = workflow.modifier.modify_rulename
RESULTS = Path(workflow.modifier.path_modifier.replace_prefix("results/"))
# A Snakefile that was fetched from a server comes without its scripts.
HOME = Path(str(workflow.current_basedir)).parents[1]
HOME = HOME.absolute() if (HOME / "scripts").is_dir() else workflow_folder()


def refuse(error):
    """End with the message alone; Snakemake would wrap an exception in a traceback."""
    print(error, file=sys.stderr, flush=True)
    os._exit(1)


def open_folder():
    """A cluster's node reads the Snakefile again, and learns from the environment which run it serves."""
    variable = "QUARTEROPT_RUN_" + hashlib.sha256(f"{RESULTS} {rule_name('all')}".encode()).hexdigest()[:12]
    if not workflow.is_main_process and Path(os.environ.get(variable, "")).is_file():
        return RunFolder.as_begun(Path(os.environ[variable]), RESULTS)
    if IS_MODULE:
        study = load_config([], config)
    else:
        # We read the files again because Snakemake's YAML reader takes a station number such as 01420 as octal.
        study = load_config(config_files(HOME, workflow.config_settings.configfiles), workflow.config_settings.config)
    folder = RunFolder(study, RESULTS, all_stages(study, HOME / "scripts"))
    os.environ[variable] = str(folder.record)
    return folder


try:
    RUN = open_folder()
except InputError as error:
    refuse(error)
STUDY = RUN.config

# The paths for rules, to which Snakemake adds a module's prefix. To read a file here, use RUN.layout.
LAYOUT = replace(RUN.layout, root=Path("results", STUDY.name))
# Memory grows with the groups, and with the steps of an LP.
GROUPS = len(STUDY.plants)
LP_MB = 40 * GROUPS * STUDY.time.window_days // 14


def settings(stage):
    """The input that every rule of a stage takes. Only a run writes it, so --dag and the like do without."""

    def file(wildcards):
        name = stage_of(stage.format(**dict(wildcards.items())))
        runs = workflow.executor_plugin and not workflow.dryrun
        return RUN.stages[name].file(LAYOUT.root) if runs or RUN.settings(name).exists() else []

    return file


def chunk_files(folder):
    return list(LAYOUT.chunks(folder, STUDY))


def log_file(stage, job):
    return str(LAYOUT.root / "logs" / stage / f"{job}.log")


def benchmark_file(stage, job):
    return str(LAYOUT.root / "benchmarks" / stage / f"{job}.tsv")


def script(name, *arguments):
    """The command for a script. `script:` would break in an environment whose path has a space."""
    if not any(name in recipe.scripts for recipe in RECIPES.values()):
        raise ValueError(f"Add {name} to its stage's scripts in run/stages.py, so that an edit to it counts.")
    words = [sys.executable, "-P", "-u", "-m", "quarteropt.run.watch", str(RUN.record), str(HOME / "scripts" / f"{name}.py")]
    command = shlex.join(words).replace("{", "{{").replace("}", "}}")
    return " ".join([command, "{input.settings:q}", *arguments, "2>&1 | tee {log:q}"])


def growing(first):
    """A request that doubles with each retry."""
    return lambda wildcards, attempt: int(first * 2 ** (attempt - 1))


wildcard_constraints:
    chunk=r"\d+-\d+",
    iteration=r"\d+",
    job=r"\d+",
    part=r"\d+",
    analysis=r"[a-z_]+",

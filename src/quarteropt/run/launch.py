"""Start the Snakefile from any folder, whether the package is a wheel or a clone."""

import hashlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from quarteropt.config.schema import Config
from quarteropt.config.written import written
from quarteropt.files import write_text
from quarteropt.run.code import workflow_folder

_WHOLE_CONFIGS = Path(".snakemake", "quarteropt")


def config_files(home: Path, overlays: Sequence[Path]) -> list[Path]:
    """The working folder's defaults, or else those beside the Snakefile, and then the overlays."""
    if any(path.parent.match(str(_WHOLE_CONFIGS)) for path in overlays):
        return list(overlays)
    defaults = [folder / "config" / "config.yaml" for folder in (Path(), home)]
    return [*[path for path in defaults if path.is_file()][:1], *overlays]


def snakemake_arguments(config_file: Path, options: Sequence[str]) -> list[str]:
    """The user's options come first, since some of ours would swallow a target that followed them."""
    folder, words = workflow_folder(), []
    for option in options:
        words += option.split("=", 1) if option.startswith("--profile=") else [option]
    for k in range(1, len(words)):
        if words[k - 1] == "--profile" and words[k] == "slurm" and not Path("slurm").is_dir():
            words[k] = str(folder / "profiles" / "slurm")
    if not any(word.startswith("--workflow-profile") for word in words):
        words += ["--workflow-profile", str(folder / "profiles" / "default")]
    return [*words, "--snakefile", str(folder / "Snakefile"), "--configfile", str(config_file)]


def become_snakemake(config: Config, options: Sequence[str]) -> NoReturn:
    """Snakemake reads only UTF-8, so it gets the config as we have understood it."""
    text = json.dumps(written(config), indent=2, ensure_ascii=False)
    path = _WHOLE_CONFIGS / f"{hashlib.sha256(text.encode()).hexdigest()[:12]}.json"
    if not path.exists():
        write_text(text, path)
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments(path, options)])

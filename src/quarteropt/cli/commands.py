"""The `quarteropt` command. Each subcommand imports what it needs when it runs."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from quarteropt import __version__
from quarteropt.cli.clean import add_clean
from quarteropt.cli.streams import spell_out_missing_characters
from quarteropt.cli.weather import add_commands
from quarteropt.errors import InputError

if TYPE_CHECKING:
    from quarteropt.config.schema import Config

# What `init` writes, and a clone's defaults.
OWN_CONFIGS = (Path("config.yaml"), Path("config/config.yaml"))


def main(argv: Sequence[str] | None = None) -> int:
    spell_out_missing_characters()
    parser = _parser()
    arguments, rest = parser.parse_known_args(argv)
    if rest and rest[0].endswith((".yaml", ".yml")):
        parser.error(f"to use {rest[0]}, put --configfile before it; config.yaml is read anyway")
    if rest and arguments.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.for_snakemake = rest
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # As after `| head`. Python flushes once more on leaving, which must not fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except InputError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="quarteropt", description="Size a residential quarter's heating plant under weather uncertainty."
    )
    parser.add_argument("--version", action="version", version=f"quarteropt {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    init = commands.add_parser("init", help="write a starter config into a folder")
    init.add_argument("folder", type=Path, nargs="?", default=Path(), help="by default this one")
    init.add_argument(
        "--list", action="store_true", help="with a list of buildings, to edit in a spreadsheet"
    )
    init.set_defaults(run=_init)

    check = commands.add_parser("check", help="validate the config and print what it implies")
    check.set_defaults(run=_check)
    run = commands.add_parser(
        "run",
        help="size the quarter",
        usage="quarteropt run [TARGET ...] [--configfile FILE ...] [SNAKEMAKE OPTION ...]",
        epilog="All else goes to Snakemake: a target such as `summary`, or -n, --cores 4, --profile slurm.",
        allow_abbrev=False,
    )
    run.add_argument(
        "--directory",
        "-d",
        type=Path,
        metavar="FOLDER",
        help="where results/ goes and relative paths start; its config.yaml, if any, replaces this folder's",
    )
    run.set_defaults(run=_run)
    for command in (check, run):
        command.add_argument(
            "--configfile",
            "--configfiles",
            type=Path,
            nargs="+",
            action="extend",
            default=[],
            metavar="FILE",
            help="overlays on this folder's config.yaml",
        )
    add_clean(commands)
    add_commands(commands)
    return parser


def _config(overlays: list[Path], directory: Path | None = None) -> Config:
    from quarteropt.config.load import load_config

    candidates = [folder / path for folder in (directory or Path(), Path()) for path in OWN_CONFIGS]
    own = [path for path in candidates if path.is_file()][:1]
    if not own + overlays:
        raise InputError(
            f"{Path.cwd()} has no config.yaml. Write one with `quarteropt init`, or give --configfile."
        )
    return load_config([*own, *overlays], folder=directory or Path())


def _init(arguments: argparse.Namespace) -> None:
    from quarteropt.config.starter import write_list, write_starter

    folder, then = arguments.folder, "then run `quarteropt check` and `quarteropt run` in"
    if not arguments.list:
        print(f"Wrote {write_starter(folder)}. Edit it, {then} its folder.")
        return
    path, config = write_list(folder), folder / OWN_CONFIGS[0]
    if config.exists():
        print(f"Wrote {path}. To use it, put `groups_file: {path.name}` in place of `groups` in {config}.")
    else:
        print(f"Wrote {write_starter(folder, listed=True)} and {path}. Edit them, {then} their folder.")


def _check(arguments: argparse.Namespace) -> None:
    config = _config(arguments.configfile)
    from quarteropt.cli.check import describe
    from quarteropt.cli.preflight import require_runnable

    # The description reads these stages' inputs itself.
    require_runnable(config, sound=("weather", "profiles"))
    print(describe(config))


def _run(arguments: argparse.Namespace) -> None:
    from quarteropt.run.launch import become_snakemake

    directory = [f"--directory={arguments.directory}"] if arguments.directory else []
    become_snakemake(_config(arguments.configfile, arguments.directory), arguments.for_snakemake + directory)

"""The subcommand `clean`."""

import argparse
from pathlib import Path
from typing import Any


def add_clean(subparsers: Any) -> None:
    clean = subparsers.add_parser("clean", help="delete superseded results")
    clean.add_argument(
        "studies",
        type=Path,
        nargs="*",
        metavar="FOLDER",
        help="the studies to delete; by default all superseded ones, results/*@*",
    )
    clean.add_argument("--dry-run", "-n", action="store_true", help="only say what would go")
    clean.set_defaults(run=_clean)


def _clean(arguments: argparse.Namespace) -> None:
    from quarteropt.run.clean import all_superseded, clean

    named = {study.resolve(): study for study in arguments.studies}
    studies = list(named.values()) or all_superseded(Path("results"))
    if not studies:
        print("There are no superseded results in results/. Nothing was deleted.")
        return
    cleaning = clean(studies, arguments.dry_run)
    deleted, kept, freed = (
        ("Would delete", "Would keep", "Would free") if arguments.dry_run else ("Deleted", "Kept", "Freed")
    )
    for study in studies:
        print(f"{deleted} the results in {study}")
    for path in cleaning.foreign:
        print(f"{kept} {path}, which quarteropt did not write")
    size = cleaning.freed_bytes
    unit, scale = next(
        pair for pair in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)) if size >= pair[1] or pair[0] == "kB"
    )
    print(f"{freed} {size / scale:,.1f} {unit}.")

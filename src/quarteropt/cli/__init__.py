"""Commands and terminal output."""

from quarteropt.cli.commands import main

__all__ = ["main"]

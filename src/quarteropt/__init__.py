"""Size a residential quarter's heating plant and storage under weather uncertainty."""

from typing import TYPE_CHECKING, Any

from quarteropt.version import __version__ as __version__

if TYPE_CHECKING:
    from quarteropt.dispatch.api import solve_window

__all__ = ["solve_window"]


def __getattr__(name: str) -> Any:
    # Every workflow job imports this package, and most need neither xarray nor the kernel.
    if name == "solve_window":
        from quarteropt.dispatch.api import solve_window

        return solve_window
    raise AttributeError(f"module 'quarteropt' has no attribute {name!r}")

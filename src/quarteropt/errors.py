"""The error that users see without a traceback."""


class InputError(ValueError):
    """A fault that the user can mend. The message names the file or key, the cause and the fix."""


class ProofError(InputError):
    """A figure that cannot be right, such as a bound above a known cost. No result may rest on it."""

    def __init__(self, finding: str) -> None:
        super().__init__(
            f"{finding} The run stops rather than print a false result. Undo any change to the model or to "
            "solver.options, or set `solver: {lp: linopy}`; else please report this with the config."
        )

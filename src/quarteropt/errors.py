"""The error that users see without a traceback."""


class InputError(ValueError):
    """A fault that the user can mend. The message names the file or key, the cause and the fix."""

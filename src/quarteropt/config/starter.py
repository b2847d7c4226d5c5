"""Write the config from which a new quarter starts."""

from importlib.resources import files
from pathlib import Path

from quarteropt.errors import InputError

__all__ = ["write_starter"]


def write_starter(folder: Path) -> Path:
    """Write `config.yaml` into `folder`, which is made if needed. An existing file is never replaced."""
    path = folder / "config.yaml"
    text = files("quarteropt.config").joinpath("starter.yaml").read_bytes()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder ({error.strerror}). Choose another.") from None
    try:
        with path.open("xb") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(
            f"{path}: exists already. Edit it, move it away, or choose another folder."
        ) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another folder.") from None
    return path

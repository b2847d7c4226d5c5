"""Tell the settings that a user wrote from those that validation filled in.

Some defaults follow other settings, as a pump's rating follows its table. An overlay must move them too, so
it is laid over what was written, and never over a full dump.
"""

from collections.abc import Mapping
from typing import Any

from quarteropt.config.merging import unset_the_rest
from quarteropt.config.schema import Config


def written(config: Config) -> dict[str, Any]:
    return config.model_dump(mode="json", exclude_unset=True)


def stored(config: Config) -> dict[str, Any]:
    """The entries of a run's file from which a job has its config `restored`."""
    return {"config": config.model_dump(mode="json"), "written": written(config)}


def restored(content: Mapping[str, Any]) -> Config:
    return validated(content["config"], content.get("written"))


def validated(settings: Mapping[str, Any], as_written: Mapping[str, Any] | None = None) -> Config:
    """Give `as_written` where `settings` are a full dump."""
    config = Config.model_validate(settings)
    unset_the_rest(config, settings if as_written is None else as_written)
    return config

"""Settings for a list of buildings."""

from typing import Any

GroupsFile = str
GroupDefaults = dict[str, Any]

"""What all sections of the config have in common."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Use = Literal["space_heating", "hot_water"]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

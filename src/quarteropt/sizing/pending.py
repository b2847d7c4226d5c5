"""How the search asks for work. It solves nothing itself, so that jobs can."""

from typing import Any


class Pending(Exception):
    """The search is repeated from its last state once this `order` has been carried out.

    An order is for `Windows`, for `Years` or for `Menus`.
    """

    def __init__(self, order: Any) -> None:
        self.order = order

"""A plant's candidates, each with its cost and its short years."""

from typing import NamedTuple

from quarteropt.sizing.space import Units

# A plant's design, as the number of its choice on each of its open axes.
Option = tuple[int, ...]


class Candidate(NamedTuple):
    """`operating_eur` is a year's, with the plant's share of the households and the PV.

    `short` are the years in which it lacks heat, from 0. `breach_eur` is positive if they are too many.
    """

    option: Option
    operating_eur: float
    short: tuple[int, ...]
    breach_eur: float


class Menu(NamedTuple):
    """`runs` counts the years of single designs that it took."""

    candidates: tuple[Candidate, ...]
    runs: int


class Menus(NamedTuple):
    """An order for each plant's menu, with all else as in this design of the quarter."""

    base: Units

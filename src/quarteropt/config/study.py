"""Settings of the optimisation and its analyses."""

from typing import Annotated, Any, Literal

from pydantic import Field

from quarteropt.config.base import Section, Use
from quarteropt.config.equipment import Litres

Analysis = Literal[
    "expected_value", "fresh_scenarios", "scenario_optima", "cold_years", "inverter_design",
    "sensitivities", "small_studies", "scaling",
]  # fmt: skip


class Battery(Section):
    enabled: bool = Field(False, description="Size one battery for the quarter.")
    module_kwh: float = Field(5, gt=0, le=1000, description="Usable energy of one module.")
    module_kw: float = Field(2.5, gt=0, le=1000, description="Power of one module, in and out.")
    min_modules: int = Field(0, ge=0, le=1000, description="Fewest modules.")
    max_modules: int = Field(100, ge=0, le=1000, description="Most modules.")
    charge_efficiency: float = Field(0.95, ge=0.5, le=1, description="As a fraction.")
    discharge_efficiency: float = Field(0.95, ge=0.5, le=1, description="As a fraction.")
    loss_per_hour: float = Field(
        0.00004, ge=0, le=0.1, description="Self-discharge, as a share of the content."
    )
    eur_per_kwh: float = Field(433, ge=0, le=5000, description="Price of the energy capacity.")
    eur_per_kw: float = Field(504, ge=0, le=5000, description="Price of the power capacity.")
    lifetime_years: float = Field(15, ge=1, le=100, description="Of the battery.")
    upkeep: float = Field(0, ge=0, le=0.2, description="A year, as a share of the investment.")


class Risk(Section):
    weight: float = Field(0, ge=0, le=1, description="Weight of the CVaR; the expected cost has the rest.")
    level: float = Field(0.9, ge=0, le=0.999, description="0.9 makes the CVaR the mean of the worst tenth.")


class Search(Section):
    method: Literal["guided", "plain"] = Field(
        "guided", description="SAHC from the L-shaped method's optimum; or the paper's, from `start_units`."
    )
    bound: bool = Field(True, description="Prove a lower bound over all scenarios.")
    start_units: int = Field(8, ge=0, le=1000, description="Units per tank at the start of plain SAHC.")
    step_units: int = Field(4, ge=1, le=100, description="First step of plain SAHC, and the trust region.")
    stop_gain: float = Field(0, ge=0, le=0.1, description="SAHC takes only moves that save a larger share.")
    reduction_accuracy: float = Field(
        0.3,
        ge=0,
        le=1,
        description="Relative Kantorovich distance of the reduced set; 0 keeps all scenarios.",
    )
    keep_scenarios: int = Field(10, ge=1, le=10_000, description="Reduction keeps this many in each window.")
    screening: bool = Field(
        True, description="Guided SAHC ranks its neighbours on `keep_scenarios` scenarios first."
    )
    bound_tolerance: float | None = Field(
        None,
        ge=0,
        le=0.1,
        description="Share by which the bound may end below the inverter optimum. By default 0 for "
        "inverter pumps with foresight in small studies and 0.0001 in large ones; else 0.0004 to 0.008, "
        "as docs/method.md lists.",
    )
    max_bound_rounds: int = Field(
        40, ge=1, le=200, description="Rounds over all scenarios after which the bound stays as it is."
    )
    job_size: int = Field(
        300, ge=1, le=10**7, description="Work of one batch job, in cold LP solves of 14 days of one group."
    )


# What each solver calls the relative gap and the time limit.
LIMIT_OPTIONS = {
    "highs": ("mip_rel_gap", "time_limit"),
    "gurobi": ("MIPGap", "TimeLimit"),
    "cplex": ("mip.tolerances.mipgap", "timelimit"),
    "scip": ("limits/gap", "limits/time"),
    "cbc": ("ratioGap", "seconds"),
    "glpk": ("mipgap", "tmlim"),
    "mosek": ("MSK_DPAR_MIO_TOL_REL_GAP", "MSK_DPAR_OPTIMIZER_MAX_TIME"),
    "xpress": ("miprelstop", "timelimit"),
    "copt": ("RelGap", "TimeLimit"),
}


class Solver(Section):
    stepwise: Literal["kernel", "milp"] = Field("kernel", description="What solves stepwise windows.")
    lp: Literal["auto", "linopy"] = Field(
        "auto", description="`linopy` builds and solves every LP there, those of the bound too. It is slow."
    )
    name: str = Field("highs", description="The linopy solver for LPs and MILPs.")
    mip_gap: float = Field(0.01, ge=0, le=0.5, description="Relative gap at which a window's MILP stops.")
    time_limit_seconds: float = Field(60, gt=0, le=86_400, description="For a window's MILP.")
    options: dict[str, bool | int | float | str] = Field({}, description="Passed to the solver as they are.")


class Offer(Section):
    """A design to cost beside the optimum."""

    name: str = Field(min_length=1, max_length=80, description="Shown in the report as typed.")
    litres: dict[str, dict[Use, Annotated[Litres, Field(ge=0, le=1e6)]]] = Field(
        {}, description="Tank sizes by group name and use. Tanks not named keep the optimum's size."
    )
    pump_kw: dict[str, Annotated[float, Field(gt=0, le=5000)]] = Field(
        {}, description="One pump's rating by group name; by default the optimum's."
    )
    elements: dict[str, dict[Use, Annotated[int, Field(ge=0, le=100)]]] = Field(
        {}, description="Numbers of elements by group name and use; by default the optimum's."
    )
    boiler_kw: dict[str, dict[Use, Annotated[float, Field(ge=0, le=5000)]]] = Field(
        {}, description="Boilers' heat by group name and use; by default the optimum's."
    )
    pv_kwp: float | None = Field(None, ge=0, le=1e6, description="By default the optimum's.")
    battery_kwh: float | None = Field(None, ge=0, le=1e6, description="By default the optimum's.")
    price_eur: float | None = Field(
        None,
        ge=0,
        le=1e8,
        description="A lump sum for all of these parts but the PV, before any subsidy. Cost items, a network "
        "and boreholes come on top. By default the parts are priced like the optimum's.",
    )


class Variation(Section):
    name: str = Field(min_length=1, max_length=80, description="Shown in the report as typed.")
    change: dict[str, Any] = Field(
        description="An overlay on this config, such as `groups: {Block: {power_limit_kw: 60}}`."
    )


class Analyses(Section):
    run: list[Analysis] = Field(
        ["expected_value", "fresh_scenarios"], description="Analyses that every run includes."
    )
    fresh_scenarios: int = Field(
        10, ge=2, le=10_000, description="Unseen years on which the design is tried."
    )
    sensitivities: list[Variation] = Field(
        [
            Variation(name="Interest 3 %", change={"costs": {"interest_rate": 0.03}}),
            Variation(name="Interest 10 %", change={"costs": {"interest_rate": 0.10}}),
            Variation(name="60-minute steps", change={"time": {"step_minutes": 60}}),
            Variation(name="120-minute steps", change={"time": {"step_minutes": 120}}),
            Variation(name="PV sized freely", change={"pv": {"optimise": True}}),
        ],
        max_length=100,
        description="Concepts or changed assumptions, each of which the `sensitivities` analysis sizes anew.",
    )
    node_eur_per_hour: float = Field(
        0.047, ge=0, le=100, description="Price of a node in the `scaling` replay."
    )

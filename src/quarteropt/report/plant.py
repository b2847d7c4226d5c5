"""What the pumps and the hot water are taken to be, and what a poor or a good installation would cost."""

from collections.abc import Iterator
from typing import Any

from quarteropt.config.data_sheet import DIMPLEX_LA_60TU, RATING_POINT, RATING_POINT_IN_WORDS
from quarteropt.config.equipment import Pump
from quarteropt.config.schema import Config
from quarteropt.report.blocks import Block, Chapter, Listing, counted, more_or_less


def pump_sentences(config: Config) -> Iterator[str]:
    groups: dict[str, list[str]] = {}
    for group in config.plants:
        if group.pump_count:
            groups.setdefault(_model_words(group.pump), []).append(group.name)
    for words, names in groups.items():
        whose = f" of {', '.join(names)}" * (len(groups) > 1)
        yield f"The pumps{whose} follow {words}."
    if groups:
        yield f"A rating is one pump's heat at {RATING_POINT_IN_WORDS} ({RATING_POINT})."


def _model_words(pump: Pump) -> str:
    if pump.model == "field_median":
        words = "the median of metered plants, with their cycling and defrosting"
    else:
        words = "the data sheet of a Dimplex LA 60TU" if pump.table == DIMPLEX_LA_60TU else "your data sheet"
    return words + f", at {pump.cop_factor:g} times that COP" * (pump.cop_factor != 1)


def hot_water_sentence(config: Config) -> str:
    tank = config.tanks.hot_water
    between = f"between {round(tank.lowest_c, 1):g} and {tank.high_c:g} C"
    if tank.fresh_water_station:
        return f"Hot water comes from a fresh-water station, whose tank holds heating water {between}."
    if tank.keep_above_c is not None:
        return f"The hot-water tank holds drinking water, and its mean temperature is kept {between}."
    return (
        f"The hot-water tank holds drinking water, and its mean temperature may lie anywhere {between}. "
        "No heating against legionella is modelled."
    )


def installations(result: dict[str, Any] | None, config: Config) -> Chapter:
    """`result` is None unless some pumps follow the field's median."""
    assumed = " ".join([*pump_sentences(config), hot_water_sentence(config)])
    if not result:
        return Chapter("installations", "What is assumed of pumps and hot water?", [assumed])
    poor, _, good = rows = result["installations"]
    columns = {
        "cop_factor": "COP over the median's",
        "seasonal_performance_factor": "Seasonal performance factor",
        "cost_without_penalty_eur": "Cost (EUR a year)",
        "extra_eur": "More than configured (EUR a year)",
        "unmet_kwh": "Unmet heat (kWh a year)",
    }
    years = counted(result["scenarios"], "scenario")
    blocks: list[Block] = [
        f"Poorly installed, the same plant costs {more_or_less(poor['extra_eur'])}, and well installed "
        f"{more_or_less(good['extra_eur'])}.",
        Listing(
            "installations",
            f"The same plant in {'the first ' * (result['scenarios'] < config.scenario_count)}{years}",
            ["Installation", *columns.values()],
            [[row["installation"], *(row[key] for key in columns)] for row in rows],
        ),
        "At the same temperatures, one metered plant in ten does worse than the poor one, and one in ten "
        "better than the good one. They are small British plants whose owners watch them, so an unwatched "
        "one may do worse. A flow temperature that is set too high costs more on top. The sizes are not "
        "chosen anew here; pump.cop_factor does that. Data: HeatpumpMonitor.org, and Heat Pump KEYMARK "
        "through hplib.",
        assumed,
    ]
    return Chapter("installations", "What if the pumps are installed poorly, or well?", blocks)

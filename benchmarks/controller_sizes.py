"""The default quarter sized for each controller: its tanks alone, and the whole plant."""

from typing import get_args

from years import default_years

from quarteropt.analysis.studies import changed, priced
from quarteropt.config.equipment import Controller
from quarteropt.sizing.study import Study


def main() -> None:
    print("| Open | Controller | Tanks, litres | Pumps, kW | Elements, kW | EUR | Gap | Foresight's plant |")
    for label, whole in (("Tanks", False), ("Whole plant", True)):
        config, years = default_years(10, heat_pump={"optimise": whole}, elements={"optimise": whole})
        ideal = Study.of(config, years).search()
        for controller in get_args(Controller):
            study = changed(ideal, {"heat_pump": {"controller": controller}}).search()
            own, other = priced(study, study.design), priced(study, ideal.design)
            assert study.result.lower_bound is not None
            cells = (
                *(label, f"`{controller}`"),
                " / ".join(f"{tank['litres']:,.0f}" for tank in own["tanks"]),
                "{count} x {rated_kw:g}".format(**own["pumps"][0]),
                " / ".join(f"{circuit['kw']:g}" for circuit in own["elements"]),
                f"{own['annual_cost_eur']:,.0f}",
                f"{100 * (1 - study.result.lower_bound / own['annual_cost_eur']):.2f} %",
                f"{other['annual_cost_eur'] - other['unmet_heat_eur']:,.0f}, "
                f"{other['scenarios_with_unmet_heat']} short",
            )
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()

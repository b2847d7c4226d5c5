"""How the bound's time grows with the choices of PV in a cascade, whichever meter is the dearer."""

from unit import cpu_seconds
from years import default_profiles

from quarteropt.config.load import vary
from quarteropt.sizing.study import Study
from quarteropt.sizing.years import windows_of

if __name__ == "__main__":
    base, profiles = default_profiles(1)
    profiles = profiles.isel(time=slice(96 * 89, 96 * 93))
    change = {"time": {"first_day": 90, "horizon_days": 4}, "heat_pump": {"operation": "inverter"}}
    for households in (0.35, 0.15):
        years, times = windows_of(profiles.assign(household_price=households)), []
        for choices in (64, 64, 256, 1024, 4096):
            pv = {"optimise": True, "roofs": [{"kwp": 410}], "unit_kwp": 410 / choices}
            times.append(cpu_seconds(Study.of(vary(base, change | {"pv": pv}), years).search))
        ratios = ", ".join(f"{own / times[1]:.1f}" for own in times[2:])
        print(
            f"Households at {households} EUR/kWh: 4, 16 and 64 times the 64 choices take {ratios} times as "
            f"long"
        )

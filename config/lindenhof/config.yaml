# Three blocks of flats on gas, whose boilers are due. docs/own-quarter.md follows them from their bills to the verdict.
# The buildings, their bills and the year in air.csv are made up. Run `quarteropt check` and `quarteropt run` in this folder.

name: lindenhof
site: {latitude: 49.51, longitude: 8.55, state: BW}
weather: {source: bundled, station: "05906"}         # Mannheim
scenarios: {count: 3, pool: 250, cover_one_in: 50}   # a first look; the starter has 10 and 1,000
demand: {scatter: 0.1, peak_spread_minutes: 60, electricity_profile: h25}

heat_pump: {optimise: true, controller: pv_surplus}
elements: {optimise: true}
heating_curve: {design_air_c: -12, lowest_flow_c: 25}   # each building's row gives its design_flow_c
tanks:
  space_heating: {low_c: 35, high_c: 39}
  hot_water: {fresh_water_station: true, low_c: 20, high_c: 60, flow_c: 60}

groups_file: buildings.csv
group_defaults:
  metered_heat: {file: {decimal: comma}, kwh_per_m3: 10.3, air_file: air.csv}
  circulation_kwh_per_m2: 10
  comfort_band_k: 1
  comfort_drop_k: 1
  pump: {model: field_median, sizes_kw: [5, 7, 10, 13, 16, 20, 25, 30, 40, 50]}
  space_heating: {element_kw: 6, max_elements: 15, min_litres_per_kw: 20, max_litres: 4000}
  hot_water: {element_kw: 6, max_elements: 5, min_litres: 400, max_litres: 4000}

pv: {roofs: [{kwp: 50}]}
tariff: {metering: cascade, grid_eur_per_kwh: 0.37, heating_eur_per_kwh: 0.27, feed_in_eur_per_kwh: 0.067}
boiler: {fuel_eur_per_kwh: 0.11}                     # gas
reference: {upkeep: 0.03}                            # new gas boilers; each row gives its price and efficiency

futures:                                             # the starter's, after IW-Report 36/2026
  - {name: Today's prices}
  - {name: Middle path, fuel_factor: {2026: 1, 2045: 1.61}}
  - {name: High path, fuel_factor: {2026: 1, 2045: 2.14}, electricity_factor: {2026: 1, 2045: 1.2}}

costs:
  interest_rate: 0.04
  first_year: 2026
  pump_lifetime_years: 18
  # One pump with its fitting, by kW (KWW catalogue 2026, second-hand)
  pump_prices_eur: {5: 9500, 10: 15300, 20: 24600, 30: 32700, 50: 46500}
  pump_upkeep: 0.025
  tank_eur_per_litre: 1.45
  subsidy_share: 0.3                                 # the federal base rate of 2024
  items:
    - {name: Larger radiators, group: Lindenhof 2, eur: 24000, lifetime_years: 30, subsidy_share: 0.3}

rent: {levy_share: 0.1, repair_share: 0.15, cap_eur_per_m2_month: 0.5}   # BGB 559e, as of August 2026

# Left out for a quick first look: the proof of how much cheaper a plant could be, and the researcher's analyses.
search: {bound: false}
analyses: {run: []}

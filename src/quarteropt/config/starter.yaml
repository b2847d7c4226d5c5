# Your quarter. Edit this file, then run `quarteropt check` and `quarteropt run` in its folder.
# Whatever is not named here keeps its default. Relative paths start at the folder in which you run.

name: my-quarter                  # results go to results/my-quarter/

site:
  latitude: 49.51
  longitude: 8.55
  state: BW                       # for regional holidays

weather:
  source: bundled                 # works offline; `dwd` downloads any station's records
  station: "05906"                # bundled: "05906" Mannheim, "04928" Stuttgart; see `quarteropt stations`

scenarios:
  count: 10                       # simulated years; take 100 for a decision

demand:
  space_heating_model: degree_days  # keeps rising in severe cold
  peak_spread_minutes: 60           # not all dwellings heat and shower at once

heat_pump:
  operation: stepwise             # or inverter

groups:                           # one entry for each set of buildings that shares pumps and tanks
  - name: Main house
    building: multi_family        # row houses are single_family
    dwellings: 12
    floor_area_m2: 1000
    space_heating_kwh_per_m2: 45  # or the whole group's year, as in space_heating_kwh: 45000
    hot_water_kwh: 12000          # or measured, as in hot_water_file: water.csv
    electricity_kwh: 26000        # or measured, as in electricity_file: meter.csv
    pump: {rated_kw: 30, steps: 2}  # each pump's heat at 2 C air and 35 C flow
    space_heating: {pumps: 1, elements: 2, element_kw: 9, max_litres: 5000}
    hot_water: {pumps: 1, elements: 1, element_kw: 6, max_litres: 5000}

pv:
  roofs:                          # azimuth 90 is east, 180 south, 270 west; `roofs: []` for no PV
    - {kwp: 30, tilt_deg: 30, azimuth_deg: 180}

tariff:
  grid_eur_per_kwh: 0.30
  feed_in_eur_per_kwh: 0.08

# To cost an installer's offer beside the optimum, remove the `# ` from these lines:
# compare:
#   - name: Offer
#     litres:
#       Main house: {space_heating: 800, hot_water: 1000}

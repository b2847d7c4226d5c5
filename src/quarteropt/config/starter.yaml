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
  count: 10                       # years that are run in full
  pool: 1000                      # years that judge rare cold and the mean cost; null for given weather years
  cover_one_in: 50                # heat may go missing in one year of this many

demand:
  space_heating_model: signature  # lags the temperature and falls with the sun; or degree_days
  scatter: 0.1                    # days of the same weather differ by this share; measured: 0.07 to 0.2
  peak_spread_minutes: 60         # not all dwellings heat and shower at once
  electricity_profile: h25        # BDEW's households of 2025; or h0

heat_pump:
  optimise: true                  # false keeps each group's pump.rated_kw
  operation: stepwise             # or inverter
  controller: pv_surplus          # or thermostat, forecast, foresight
elements:
  optimise: true                  # false keeps each circuit's `elements`

heating_curve: {design_air_c: -12, design_flow_c: 35, lowest_flow_c: 25, exponent: 1.1}  # floors; radiators: 55, 1.3
tanks:
  space_heating: {low_c: 35, high_c: 39}  # charged these 4 K above the curve; each K more costs COP
  hot_water: {fresh_water_station: true, low_c: 20, high_c: 60, flow_c: 60}  # stores no drinking water
  # For a tank of drinking water that is kept hot against legionella: {keep_above_c: 60, high_c: 65, flow_c: 65}

groups:                           # one entry for each set of buildings that shares pumps and tanks
  - name: Main house
    building: multi_family        # row houses are single_family
    dwellings: 12
    floor_area_m2: 1000
    space_heating_kwh_per_m2: 45  # or the whole group's year, as in space_heating_kwh: 45000
    hot_water_kwh: 12000          # at the taps; or measured, as in hot_water_file: water.csv
    circulation_kwh_per_m2: 10    # the pipes' loss, on top of that
    electricity_kwh: 26000        # or measured, as in electricity_file: meter.csv
    comfort_band_k: 1             # rooms may be warmed this far ahead, which stores heat in their mass
    pump:
      model: field_median         # a typical modern pump, as metered; or `table`, with your data sheet
      min_kw: 4                   # each pump's heat at 2 C air and 35 C flow (A2/W35)
      max_kw: 30                  # or, in place of both, sizes_kw: [8, 12, 16]
      steps: 2
    space_heating:
      pumps: 1
      element_kw: 3
      max_elements: 15
      min_litres: 400
      max_litres: 5000
      # boiler_kw: 30             # a boiler that stays: its part for the rooms
    hot_water:
      pumps: 1
      element_kw: 3
      max_elements: 10
      min_litres: 800
      max_litres: 5000
      # boiler_kw: 15             # and its part for hot water
    # power_limit_kw: 25          # electricity for pumps and elements: the house connection less the flats'

pv:
  roofs:                          # azimuth 90 is east, 180 south, 270 west; `roofs: []` for no PV
    - {kwp: 30, tilt_deg: 30, azimuth_deg: 180}

tariff:                           # Germany, 2026
  grid_eur_per_kwh: 0.37          # the households' mean, with the standing charge
  feed_in_eur_per_kwh: 0.0715     # for 30 kWp: 0.0786 up to 10 kWp, 0.068 up to 40, 0.0556 up to 100

boiler:                           # the plant has one only where a circuit sets boiler_kw
  fuel_eur_per_kwh: 0.12          # gas; or any fuel, or district heat
reference:                        # what the plant is compared with: all heat from a boiler
  efficiency: 0.9                 # heat per billed kWh
  investment_eur: 0               # the price of a new boiler, if the old one is due

# Paths of prices from 2026 to 2045. The last three are those of IW-Report 36/2026 for multi-family houses, as factors.
# Gas with its CO2 goes from 10.8 to 11.8, 17.4 or 23.1 ct/kWh, and heat pump electricity from 25 to 20, 25 or 30.
# That report calls them a corridor, and no forecast. All four weigh alike, unless you set `weight`.
futures:
  - {name: Today's prices}
  - {name: Low path, fuel_factor: {2026: 1, 2045: 1.09}, electricity_factor: {2026: 1, 2045: 0.8}}
  - {name: Middle path, fuel_factor: {2026: 1, 2045: 1.61}}
  - {name: High path, fuel_factor: {2026: 1, 2045: 2.14}, electricity_factor: {2026: 1, 2045: 1.2}}

# For the change in warm rent. These are the terms of BGB 559e for a subsidised heating plant, as of August 2026:
# rent: {levy_share: 0.1, repair_share: 0.15, cap_eur_per_m2_month: 0.5}

costs:                            # catalogue figures; put in your suppliers'
  interest_rate: 0.07
  first_year: 2026
  lifetime_years: 20
  pump_lifetime_years: 18
  pump_eur_per_kw: 1196           # or a supplier's list, as in pump_prices_eur: {5: 9500, 10: 15300, 30: 32700}
  tank_eur_per_litre: 1.45
  tank_fixed_eur: 296
  element_eur_per_kw: 134
  pv_eur_per_kwp: 1329
  pump_upkeep: 0.03               # a year, as a share of the investment
  tank_upkeep: 0.02
  element_upkeep: 0.01
  # subsidy_share: 0.3            # of pumps, elements and tanks; the federal base rate of 2024
  # items: [{name: Radiators, eur: 18000, lifetime_years: 30}]

# To size three other concepts beside this one, remove the `# ` from these lines:
# analyses:
#   run: [expected_value, fresh_scenarios, sensitivities]
#   sensitivities:
#     - name: Keep the boiler
#       change:
#         control: {boiler_mode: cheapest}
#         groups:
#           Main house: {space_heating: {boiler_kw: 30}, hot_water: {boiler_kw: 15}}
#     - name: Heat pump tariff
#       change:
#         tariff: {metering: cascade, heating_eur_per_kwh: 0.27, heating_standing_eur_per_year: 100}
#     - name: Boreholes
#       change:
#         groups:
#           Main house: {pump: {source: ground}, borefield: {max_depth_m: 150, spacing_m: 8}}

# To cost an installer's offer beside the optimum, remove the `# ` from these lines:
# compare:
#   - name: Offer
#     price_eur: 48000            # the installer's lump sum, without the PV
#     pump_kw: {Main house: 14}
#     elements:
#       Main house: {space_heating: 4, hot_water: 2}
#     litres:
#       Main house: {space_heating: 800, hot_water: 1000}

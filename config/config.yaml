# The defaults: building group 1 of Schwarz, Bertsch and Fichtner (2018), in Mannheim.
# An overlay names only what it changes. Mappings merge and lists replace.
# docs/config.md lists every setting, including those of the search, the solver and the analyses.

name: group1                      # the run's folder under results/

site:
  latitude: 49.51
  longitude: 8.55
  state: null                     # such as BW, for regional holidays

weather:
  source: bundled                 # bundled | dwd (download) | files | years
  station: null                   # a DWD number such as "04928"; bundled without one is Mannheim, "05906"
  files: []                       # DWD zips, product files or folders, in any order
  years: [1979, 2011]

scenarios:
  count: 10
  seed: 1
  pool: null                      # such as 1000: the years that judge rare cold and the mean cost
  cover_one_in: 50                # with a pool: heat may go missing in one year of this many

time:
  step_minutes: 15                # 15 | 30 | 60 | 120
  window_days: 14                 # length of a subproblem
  first_day: 1
  horizon_days: 365               # fewer for tests and small studies

demand:
  space_heating_model: vdi4655    # or degree_days, which keeps rising in severe cold
  peak_spread_minutes: 0          # as in the paper, all dwellings peak at once; try 60

heat_pump:
  operation: stepwise             # or inverter
  ramp_loss: 0.05
  optimise: false                 # true chooses each group's pump.rated_kw too
  controller: foresight           # or thermostat | pv_surplus | forecast

elements:
  optimise: false                 # true chooses each circuit's number of elements too

element_efficiency: 0.95

heating_curve: null               # such as {design_air_c: -12, design_flow_c: 55}, in place of the buffer's flow_c

tanks:
  space_heating: {low_c: 35, high_c: 45, flow_c: 40, unit_litres: 100, loss_per_hour: 0.0047, boundary_fill: 0}
  hot_water: {low_c: 10, high_c: 50, flow_c: 50, unit_litres: 100, loss_per_hour: 0.0014, boundary_fill: 0.5}

groups:
  - name: group1
    building: multi_family        # or single_family
    dwellings: 29
    space_heating_kwh: 149000     # the three demands are calibrated; see docs/profiles.md
    hot_water_kwh: 29000
    electricity_kwh: 40000
    pump: {rated_kw: 45, steps: 2}
    space_heating: {pumps: 1, elements: 4, element_kw: 2}   # calibrated too
    hot_water: {pumps: 1, elements: 4, element_kw: 6}

pv:
  roofs:
    - {kwp: 63, tilt_deg: 30, azimuth_deg: 180}
  optimise: false                 # true sizes the PV too
  losses: 0.11                    # calibrated

tariff:
  grid_eur_per_kwh: 0.25
  feed_in_eur_per_kwh: 0.10
  unmet_heat_eur_per_kwh: 10000

costs:
  interest_rate: 0.07
  lifetime_years: 20
  tank_eur_per_litre: 0.86
  pump_eur_per_kw: 469
  element_eur_per_kw: 134
  pv_eur_per_kwp: 1329

battery:
  enabled: false

risk:
  weight: 0                       # of the CVaR; 0 minimises the expected cost

compare: []                       # designs to cost beside the optimum

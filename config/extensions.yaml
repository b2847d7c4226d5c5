# Building group 1 with a time-of-use tariff, a battery and aversion to risk; see docs/extensions.md.

name: extensions

tariff:
  grid_eur_per_kwh: 0.25
  time_of_use:
    - {start: "00:00", end: "06:00", grid_eur_per_kwh: 0.125}
    - {start: "16:00", end: "22:00", grid_eur_per_kwh: 0.375}

battery:
  enabled: true
  module_kwh: 5
  module_kw: 2.5

risk:
  weight: 0.5                     # half the expected cost, half the mean of the dearest fifth of years
  level: 0.8

# What a battery brings, beside larger tanks. The small tanks are those of docs/reproduction.md.
# Sizes not named are the optimum's.
compare:
  - {name: Small tanks, litres: {group1: {space_heating: 2200, hot_water: 1900}}, battery_kwh: 0}
  - {name: Small tanks and battery, litres: {group1: {space_heating: 2200, hot_water: 1900}}}
  - {name: Large tanks, battery_kwh: 0}

analyses:
  run: [expected_value, fresh_scenarios, sensitivities]
  sensitivities:
    - {name: Flat price, change: {tariff: {time_of_use: []}}}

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

# What a battery brings, beside a larger tank. Sizes not named are the optimum's.
compare:
  - {name: No battery, battery_kwh: 0}
  - {name: 10 kWh battery, battery_kwh: 10}

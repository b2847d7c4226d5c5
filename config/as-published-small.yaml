# Cuts config/as-published.yaml to two days, to try it on a laptop. Its sizes mean nothing for a year.
#
#   snakemake summary --configfile config/as-published.yaml config/as-published-small.yaml

name: as-published-small

scenarios:
  count: 4

time: {step_minutes: 120, first_day: 330, horizon_days: 2, window_days: 1}

tanks:                            # larger units shorten the climb
  space_heating: {unit_litres: 400}
  hot_water: {unit_litres: 300}

search:
  reduction_accuracy: 1           # so few scenarios would else all be kept
  job_size: 2000

solver:
  mip_gap: 0.0001                 # a tank's unit changes the cost by far less than 1 %
  time_limit_seconds: 10

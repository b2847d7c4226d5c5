# The method of Schwarz, Bertsch and Fichtner (2018) as they describe it, for building group 1.
# After config/paper.yaml it sizes the whole quarter. It needs a cluster; docs/reproduction.md says what it costs.
#
#   snakemake summary --profile slurm --configfile config/as-published.yaml

name: as-published

scenarios:
  count: 100

search:
  method: plain                   # appendix B's SAHC; each iteration is a checkpoint and its batch jobs
  start_units: 8
  step_units: 4
  bound: false
  reduction_accuracy: 0.3         # section 3.3.2; the paper does not give its value
  keep_scenarios: 1               # so the accuracy alone decides
  job_size: 200000                # 111 MILPs that reach their time limit

solver:
  stepwise: milp                  # each subproblem is a linopy model
  lp: linopy
  name: highs                     # the paper used cplex
  mip_gap: 0.01
  time_limit_seconds: 180         # the paper's "few minutes"; its last iterations had 1800

analyses:
  run: []

# Building group 1 over 100 scenarios with every analysis, as in sections 4.4 and 5 of the paper.
# `make reproduction` runs it for both kinds of pump and rewrites the tables of docs/reproduction.md.

name: reproduction

scenarios:
  count: 100

analyses:
  run: [expected_value, fresh_scenarios, scenario_optima, cold_years, inverter_design, sensitivities,
        small_studies, scaling]
  fresh_scenarios: 100

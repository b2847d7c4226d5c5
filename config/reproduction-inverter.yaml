# Goes on top of reproduction.yaml.

name: reproduction-inverter

heat_pump:
  operation: inverter

analyses:
  run: [expected_value, scenario_optima, cold_years, sensitivities]

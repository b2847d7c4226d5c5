"""The figures of German planners' rules, as secondary sources report the standards."""

# Of the design heat load, beside a backup heater (BWP's guide). A rule of thumb takes the upper end.
PUMP_SHARES = (0.5, 0.8)
PUMP_SHARE = PUMP_SHARES[1]
# VDI 4645, for run time and defrosting; the second is from its draft of 2026.
BUFFER_LITRES_PER_KW = {"stepwise": 20, "inverter": 3}

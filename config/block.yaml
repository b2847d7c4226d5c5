# An existing block of 24 flats from the 1970s, with radiators. It keeps its gas boiler, and gets heat pumps within
# the 45 kW that the flats leave of the house connection. It burns 250,600 kWh of gas in a mean year, which at 85 % is
# the heat that is typed below. The building is made up, and the prices are German ones of 2026. docs/plant.md
# explains the boiler, the power limit and the meter.
#
#   snakemake --configfile config/block.yaml

name: block
site: {latitude: 48.78, longitude: 9.18, state: BW}
weather: {source: bundled, station: "04928"}   # Stuttgart
scenarios: {count: 10, pool: 1000, cover_one_in: 50}
demand: {space_heating_model: degree_days, peak_spread_minutes: 60}

heat_pump: {optimise: true, operation: inverter, controller: pv_surplus}
elements: {optimise: true}
heating_curve: {design_air_c: -14, design_flow_c: 55, lowest_flow_c: 25, exponent: 1.3}
tanks:
  hot_water: {fresh_water_station: true, low_c: 20, high_c: 60, flow_c: 65}

boiler: {efficiency: 0.85, fuel_eur_per_kwh: 0.11}   # the old one, which costs no investment
control: {boiler_mode: cheapest}                     # it takes over whenever its heat is the cheaper
reference: {efficiency: 0.85, investment_eur: 0}     # the alternative: that boiler goes on alone

groups:
  - name: Block
    building: multi_family
    dwellings: 24
    floor_area_m2: 1700
    space_heating_kwh: 170000
    hot_water_kwh: 26000
    circulation_kwh_per_m2: 10
    electricity_kwh: 55000
    comfort_band_k: 1
    power_limit_kw: 45
    pump:
      min_kw: 10
      max_kw: 70
      step_kw: 2
      table:                                         # a propane pump
        air_c: [-20, -15, -7, 2, 7, 10, 20, 30]
        heat_kw: [4.49, 5.17, 6.47, 6.79, 8.0, 10.21, 12.33, 12.31]
        flows:
          - {flow_c: 35, cop: [2.11, 2.31, 2.70, 3.70, 4.90, 5.09, 7.17, 8.40]}
          - {flow_c: 45, cop: [1.84, 2.04, 2.37, 3.12, 3.73, 4.05, 5.46, 7.52]}
          - {flow_c: 55, cop: [1.64, 1.79, 2.08, 2.74, 3.14, 3.41, 4.50, 6.04]}
          - {flow_c: 65, cop: [1.0, 1.56, 1.86, 2.29, 2.63, 2.83, 3.66, 4.80]}
    # The boiler's 120 kW are split between the two circuits.
    space_heating: {pumps: 1, boiler_kw: 105, element_kw: 6, max_elements: 20, min_litres: 800, max_litres: 4000}
    hot_water: {pumps: 1, boiler_kw: 15, element_kw: 6, max_elements: 5, min_litres: 800, max_litres: 3000}

pv:
  roofs:
    - {kwp: 30, tilt_deg: 30, azimuth_deg: 180}

tariff:
  metering: cascade                                  # the PV serves the flats first
  grid_eur_per_kwh: 0.33
  heating_eur_per_kwh: 0.26
  feed_in_eur_per_kwh: 0.0715

costs:
  interest_rate: 0.04
  lifetime_years: 20
  pump_lifetime_years: 18
  pump_eur_per_kw: 1196
  tank_eur_per_litre: 1.45
  tank_fixed_eur: 296
  element_eur_per_kw: 134
  pv_eur_per_kwp: 1329
  pump_upkeep: 0.03
  tank_upkeep: 0.02
  element_upkeep: 0.01
  subsidy_share: 0.3                                 # the federal BEG's base rate of 2024
  subsidy_cap_eur: 249000                            # 30,000 + 5 x 15,000 + 18 x 8,000 for 24 flats

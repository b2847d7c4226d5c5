# A made-up quarter of four unlike buildings on gas, with a heat pump in each and five other concepts.
# docs/networks.md explains it. The prices are catalogue figures or made up; put in your own.

name: example-quarter
site: {state: BW}
scenarios: {count: 5, pool: 250, cover_one_in: 50}
demand: {space_heating_model: signature, scatter: 0.1, peak_spread_minutes: 60, electricity_profile: h25}

heat_pump: {optimise: true, controller: pv_surplus}
elements: {optimise: true}
search: {bound: false}
tanks:
  space_heating: {low_c: 35, high_c: 39}
  hot_water: {fresh_water_station: true, low_c: 20, high_c: 60, flow_c: 60}

group_defaults:
  circulation_kwh_per_m2: 10
  comfort_band_k: 1
  comfort_drop_k: 1
  pump: {model: field_median, sizes_kw: [5, 7, 10, 13, 16, 20, 25, 30, 40, 50]}
  space_heating: {element_kw: 6, max_elements: 15, min_litres_per_kw: 20, max_litres: 4000}
  hot_water: {element_kw: 6, max_elements: 5, min_litres: 400, max_litres: 4000}

groups:
  - name: Old block
    dwellings: 24
    floor_area_m2: 1600
    space_heating_kwh_per_m2: 115
    hot_water_kwh: 22000
    electricity_kwh: 48000
    heating_curve: {design_flow_c: 63, lowest_flow_c: 30}
    reference: {efficiency: 0.82, investment_eur: 39000}
  - name: Renovated block
    dwellings: 30
    floor_area_m2: 2100
    space_heating_kwh_per_m2: 65
    hot_water_kwh: 28000
    electricity_kwh: 62000
    heating_curve: {design_flow_c: 50, lowest_flow_c: 25}
    reference: {investment_eur: 35000}
  - name: New block
    dwellings: 16
    floor_area_m2: 1300
    space_heating_kwh_per_m2: 35
    hot_water_kwh: 16000
    electricity_kwh: 35000
    heating_curve: {design_flow_c: 35, lowest_flow_c: 25, exponent: 1.1}
    reference: {investment_eur: 22000}
  - name: Corner house
    dwellings: 6
    floor_area_m2: 500
    space_heating_kwh_per_m2: 95
    hot_water_kwh: 6000
    electricity_kwh: 13000
    heating_curve: {design_flow_c: 55, lowest_flow_c: 25}
    reference: {investment_eur: 20000}

pv: {roofs: [{kwp: 90}]}
tariff: {metering: cascade, grid_eur_per_kwh: 0.37, heating_eur_per_kwh: 0.25, feed_in_eur_per_kwh: 0.06}
boiler: {fuel_eur_per_kwh: 0.108}
reference: {efficiency: 0.88, upkeep: 0.03}

futures:                            # IW-Report 36/2026: gas with its price on CO2, and the heat-pump tariff
  - {name: Today's prices}
  - {name: Low path, fuel_factor: {2026: 1, 2045: 1.09}, electricity_factor: {2026: 1, 2045: 0.8}}
  - {name: Middle path, fuel_factor: {2026: 1, 2045: 1.61}}
  - {name: High path, fuel_factor: {2026: 1, 2045: 2.14}, electricity_factor: {2026: 1, 2045: 1.2}}

costs:
  interest_rate: 0.04
  pump_lifetime_years: 18
  # One pump with its fitting, by kW (KWW catalogue 2026, second-hand). Large pumps cost less for each kW.
  pump_prices_eur: {5: 9500, 10: 15300, 20: 24600, 30: 32700, 50: 46500, 80: 64000, 100: 75000}
  pump_upkeep: 0.025
  tank_eur_per_litre: 1.45
  subsidy_share: 0.3

analyses:
  run: [sensitivities]
  sensitivities:
    - name: Hybrids                 # a gas boiler in place of the elements, in the two old houses
      change:
        control: {boiler_mode: cheapest}
        costs: {boiler_prices_eur: {10: 11700, 30: 20700, 60: 29700, 100: 38700}, boiler_upkeep: 0.03}
        groups:
          Old block: &hybrid
            boiler: {optimise: true}
            space_heating: {max_elements: 0, min_boiler_kw: 10, max_boiler_kw: 90, boiler_step_kw: 5}
            hot_water: {max_elements: 0, max_boiler_kw: 20, boiler_step_kw: 5}
          Corner house: *hybrid
    - name: One plant on air
      change:
        networks:
          - &centre
            name: Centre
            groups: [Old block, Renovated block, New block, Corner house]
            trench_m: 120
            eur_per_m: 500
            pump: {model: field_median, min_kw: 40, max_kw: 100, step_kw: 5}
            space_heating: {element_kw: 15, max_elements: 15, min_litres_per_kw: 20, max_litres: 10000}
            hot_water: {element_kw: 15, max_elements: 6, min_litres: 2000, max_litres: 10000}
    - name: One plant on boreholes
      change:
        networks:
          - <<: *centre
            pump: {source: ground, min_kw: 40, max_kw: 100, step_kw: 5}
            borefield: {max_depth_m: 150, spacing_m: 10, ground_c: 12.5}
    - name: District heat           # a transfer station feeds the same pipes
      change:
        networks:
          - <<: *centre
            pump: {}
            boiler: {optimise: true, efficiency: 1, fuel_eur_per_kwh: 0.14, eur_per_kw_year: 36}
            space_heating: {pumps: 0, max_elements: 0, max_boiler_kw: 350, boiler_step_kw: 5, fixed_litres: 0}
            hot_water: {pumps: 0, max_elements: 0, max_boiler_kw: 100, boiler_step_kw: 5, fixed_litres: 2000}
        costs: {boiler_prices_eur: {50: 9200, 400: 20200}}
    - name: Insulate first
      change:
        groups:
          Old block: {space_heating_kwh_per_m2: 55, heating_curve: {design_flow_c: 48, lowest_flow_c: 25}}
        costs:
          items:
            - {name: Facade and roof, group: Old block, eur: 280000, lifetime_years: 40, subsidy_share: 0.15}

# What the docs of c1cc6ff showed, and its settings with their defaults and limits. Never edit this.
# `summary` and `files` are the documented keys, paths and variables that its stored config gives.
python:
  files.md:
  - |
    from pathlib import Path

    import xarray as xr

    run = Path("results/group1")


    def scenarios(folder):
        files = sorted((run / folder).glob("*.nc"))
        return xr.concat(map(xr.load_dataset, files), "scenario", data_vars="minimal")


    january = xr.load_dataset(run / "transitions.nc").cloud_transition.sel(month=1)
    coldest = scenarios("ensemble").temperature.resample(time="1D").mean().min("time")
    print(january.to_pandas().round(2), coldest.to_pandas())
  - |
    design, dispatch = xr.load_dataset(run / "design.nc"), scenarios("dispatch")
    print(dispatch[["pump_heat", "element_heat"]].sum("time").mean("scenario").to_dataframe())
    print((dispatch.storage_level / design.storage_size).mean(["scenario", "time"]).to_pandas())
  - |
    from quarteropt import solve_window

    window = scenarios("profiles").sel(scenario=1).isel(time=slice(0, 14 * 96))  # 14 days at 15 minutes
    larger = design.assign(storage_size=2 * design.storage_size)
    stepwise, inverter = solve_window(window, larger), solve_window(window, larger, "inverter")
    print(float(stepwise.cost), float(inverter.cost))
  notebook.md:
  - |
    from quarteropt.analysis import analyse
    from quarteropt.config.schema import Config
    from quarteropt.profiles.build import profile_sets
    from quarteropt.sizing.api import design_dataset, dispatch_dataset, size_plant, summarise
    from quarteropt.weather.ensemble import reference_days, simulate
    from quarteropt.weather.source import weather_model

    config = Config(
        scenarios={"count": 2}, time={"first_day": 60, "horizon_days": 4}, heat_pump={"optimise": True}
    )
    model = weather_model(config.weather, config.site)
    profiles = profile_sets(config, simulate(model, config.scenarios.seed, [1, 2]), reference_days(model))

    study = size_plant(config, profiles)
    summary, design, dispatch = summarise(study), design_dataset(study), dispatch_dataset(study, [1, 2])
    average_year = analyse("expected_value", study)
  profiles.md:
  - |
    from quarteropt.config.schema import Config
    from quarteropt.profiles.build import profile_sets
    from quarteropt.weather.ensemble import reference_days, simulate
    from quarteropt.weather.source import weather_model

    config = Config()
    model = weather_model(config.weather, config.site)
    sets = profile_sets(config, simulate(model, 1, range(1, 101)), reference_days(model))
    heat, pumps = (x.sum(["group", "use", "time"]) for x in (sets.heat_demand, sets.heat_demand / sets.cop))
    for x in (63 * sets.pv_yield.sum("time"), sets.electricity_demand.sum("time"), 1.02 * pumps, heat / pumps):
        print(float(x.mean()), float(x.min()), float(x.max()))
  runs.md:
  - |
    module quarter:
        snakefile: "../quarteropt/Snakefile"
        config: config["quarter"]
        prefix: "heat"

    use rule * from quarter as quarter_*

    rule my_table:
        default_target: True
        input: "heat/results/group1/summary.json"
        output: "my-table.json"
        shell: "cp {input} {output}"
yaml:
  analyses.md:
  - |
    analyses:
      run: [sensitivities]        # in every run; without this, only by `quarteropt run sensitivities`
      sensitivities:
        - name: Keep the boiler
          change:
            groups:
              Main house: {space_heating: {boiler_kw: 30}, hot_water: {boiler_kw: 15}}
        - {name: Own meter, change: {tariff: {metering: cascade, heating_eur_per_kwh: 0.27}}}
        - {name: Cheap tanks, change: {costs: {tank_eur_per_litre: 0.50}}}
  controllers.md:
  - |
    heat_pump:
      controller: pv_surplus    # foresight | thermostat | pv_surplus | forecast
    control:
      reserve_margin: 0.5       # docs/config.md lists every setting and its default
  extensions.md:
  - |
    battery: {enabled: true, module_kwh: 5, module_kw: 2.5, eur_per_kwh: 300, eur_per_kw: 200}
  - |
    risk: {weight: 0.5, level: 0.8}
  method.md:
  - |
    search: {method: plain, bound: false}
  money.md:
  - |
    boiler: {fuel_eur_per_kwh: 0.12, standing_eur_per_year: 250}
    reference: {efficiency: 0.85, investment_eur: 0, upkeep: 0}
    costs: {subsidy_share: 0.3, subsidy_cap_eur: 153000, electricity_rise: 0.02, fuel_rise: 0.03}
    emissions: {grid_kg_per_kwh: 0.36, fuel_kg_per_kwh: 0.18, price_eur_per_t: 0}
  own-quarter.md:
  - |
    groups:
      - name: Block A
        dwellings: 24
        space_heating_kwh: 90000
        hot_water_kwh: 25000
        electricity_kwh: 55000
        pump: {sizes_kw: [18, 25, 35, 50]}    # a supplier's list
        hot_water: {fixed_litres: 1500}       # an existing tank
      - name: Row houses
        building: single_family
        dwellings: 6
        floor_area_m2: 780
        space_heating_kwh_per_m2: 40
        space_heating: {max_elements: 4, max_litres: 2000}
        pump:
          table:                              # from the data sheet
            air_c: [-15, -7, 2, 7, 20]
            heat_kw: [13, 17, 21, 25, 31]
            flows:
              - {flow_c: 35, cop: [2.4, 3.0, 3.8, 4.5, 5.4]}
              - {flow_c: 55, cop: [1.7, 2.1, 2.6, 3.0, 3.7]}
    pv:
      roofs:
        - {kwp: 40, tilt_deg: 35, azimuth_deg: 90}
        - {kwp: 40, tilt_deg: 35, azimuth_deg: 270}
  - |
    groups:
      - name: Main house
        dwellings: 12
        floor_area_m2: 1000
        electricity_file: meter.csv
        hot_water_file: {path: water.csv, column: Wärme, unit: kWh, max_gap_hours: 6}
  - |
    boiler: {efficiency: 0.9, fuel_eur_per_kwh: 0.12}     # district heat has an efficiency of 1
    control: {boiler_mode: cheapest}
    groups:
      Main house:
        space_heating: {boiler_kw: 30}
        hot_water: {boiler_kw: 15}
        power_limit_kw: 25
        power_limit_rules:
          - {start: "17:00", end: "19:00", months: [11, 12, 1, 2], limit_kw: 4.2}    # 0 blocks the heaters
    tariff: {metering: cascade, heating_eur_per_kwh: 0.27, heating_standing_eur_per_year: 100}
  - |
    tariff:
      grid_eur_per_kwh: 0.32
      time_of_use:
        - {start: "22:00", end: "06:00", grid_eur_per_kwh: 0.24}
        - {start: "17:00", end: "20:00", days: [mon, tue, wed, thu, fri], surcharge_eur_per_kwh: 0.05}
  - |
    tariff:
      grid_file: {path: day-ahead.csv, factor: 1.19, fees_eur_per_kwh: 0.19}
      feed_in_file: day-ahead.csv
  - |
    compare:
      - name: Installer's offer
        pump_kw: {Main house: 14}
        elements:
          Main house: {space_heating: 4, hot_water: 2}
        litres:
          Main house: {space_heating: 800, hot_water: 1000}
        boiler_kw:
          Main house: {space_heating: 20}
  profiles.md:
  - |
    demand: {space_heating_model: signature, heating_limit_c: 15, scatter: 0.15, peak_spread_minutes: 30}
  - |
    groups:
      - name: House
        dwellings: 6
        pump:
          table:
            air_c: [-15, -7, 2, 7, 20]
            flows:
              - {flow_c: 35, heat_kw: [6, 8, 10, 11, 12], cop: [2.4, 3.0, 3.8, 4.8, 6.5]}
              - {flow_c: 55, heat_kw: [4.5, 7, 9, 10, 11], cop: [1.6, 2.0, 2.5, 3.0, 4.0]}
              - {flow_c: 65, heat_kw: [null, 5, 8, 9, 10], cop: [null, 1.5, 2.0, 2.4, 3.1]}
  sources.md:
  - |
    electricity_file: {path: meters.xlsx, sheet: "2024", rows: {Zähler: "4711"}, column: Haus A + Haus B, unit: kWh}
  - |
    electricity_file: {path: flats.csv, rows: {name: Wohnung}}    # adds up Wohnung 1, Wohnung 2, ...
  weather.md:
  - |
    weather:
      source: dwd
      station: "02522"
      radiation_station: "05906"
      years: [1979, 2008]
      sub_daily: true       # also fetch hourly and 10-minute files, where the stations have them
  - |
    weather: {source: files, files: [records/, open-meteo-51.25N7.50E80m.csv], years: [1991, 2020]}
  - |
    weather: {source: years, files: [TRY2015_Jahr.dat, TRY2045_Wint.dat, aachen.epw]}
defaults:
- given: {}
  means:
    name: group1
    site: {latitude: 49.51, longitude: 8.55, state: null, vdi_region: null}
    weather:
      source: bundled
      station: null
      radiation_station: null
      files: []
      years: [1979, 2011]
      sub_daily: false
      base_url: https://opendata.dwd.de/climate_environment/CDC/observations_germany/climate/
      cache_dir: dwd-cache
      refresh: false
      timeout_seconds: 30.0
      retries: 3
    scenarios: {count: 10, seed: 1, pool: null, cover_one_in: 50}
    time: {step_minutes: 15, window_days: 14, first_day: 1, horizon_days: 365}
    demand: {space_heating_model: vdi4655, heating_limit_c: 15.0, peak_spread_minutes: 0.0, scatter: 0.0, electricity_profile: h0}
    heat_pump: {operation: stepwise, ramp_loss: 0.05, optimise: false, controller: foresight}
    control: {thermostat_on_fill: 0.3, thermostat_off_fill: 0.9, pv_surplus_on_fill: 0.2, pv_surplus_off_fill: 0.55,
      preheat_hours: 24.0, surplus_cover: 0.75, boiler_mode: backup, reserve_fill: 0.2, reserve_margin: 0.35, reserve_half_life_days: 7.0,
      pump_reserve_half_life_days: 7.0, forecast_skill: 0.0, forecast_memory_days: 7.0, forecast_price_band: 0.03,
      horizon_hours: 24, replan_hours: 6, prices_published_hour: 13}
    elements: {optimise: false}
    boiler: {efficiency: 0.9, fuel_eur_per_kwh: 0.12, optimise: false, standing_eur_per_year: 0.0}
    heating_curve: null
    element_efficiency: 0.95
    tanks:
      space_heating: {low_c: 35.0, high_c: 45.0, flow_c: 40.0, unit_litres: 100.0, loss_per_hour: 0.0047, minimum_fill: 0.0,
        boundary_fill: 0.0}
      hot_water: {low_c: 10.0, high_c: 50.0, flow_c: 50.0, unit_litres: 100.0, loss_per_hour: 0.0014, minimum_fill: 0.0,
        boundary_fill: 0.5, keep_above_c: null, fresh_water_station: false}
    groups:
    - name: group1
      building: multi_family
      dwellings: 29
      buildings: null
      persons_per_dwelling: 3.0
      floor_area_m2: null
      space_heating_kwh_per_m2: 50.0
      space_heating_kwh: 149000.0
      hot_water_kwh: 29000.0
      electricity_kwh: 40000.0
      hot_water_file: null
      electricity_file: null
      circulation_kwh_per_m2: 0.0
      mass_wh_per_m2_k: 46.0
      comfort_band_k: 0.0
      power_limit_kw: null
      power_limit_rules: []
      pump:
        model: table
        rated_kw: 45.0
        steps: 2
        table:
          air_c: [-20.0, -15.0, -7.0, 2.0, 7.0, 10.0, 12.0, 20.0]
          heat_kw: [23.5, 29.3, 39.2, 50.0, 60.1, 64.6, 66.0, 80.7]
          flows:
          - flow_c: 35.0
            cop: [1.99, 2.31, 2.9, 3.6, 4.1, 4.2, 4.4, 4.85]
            heat_kw: null
          - flow_c: 45.0
            cop: [1.69, 2.01, 2.44, 2.97, 3.37, 3.6, 3.61, 4.21]
            heat_kw: null
          - flow_c: 55.0
            cop: [1.54, 1.73, 2.22, 2.56, 2.8, 3.08, 3.15, 3.61]
            heat_kw: null
        cop_factor: 1.0
        min_kw: null
        max_kw: null
        step_kw: 1.0
        sizes_kw: []
      space_heating:
        pumps: 1
        elements: 4
        element_kw: 2.0
        min_elements: 0
        max_elements: 100
        element_counts: []
        boiler_kw: 0.0
        min_boiler_kw: 0.0
        max_boiler_kw: null
        boiler_step_kw: 1.0
        min_litres: 0.0
        max_litres: 20000.0
        fixed_litres: null
      hot_water:
        pumps: 1
        elements: 4
        element_kw: 6.0
        min_elements: 0
        max_elements: 100
        element_counts: []
        boiler_kw: 0.0
        min_boiler_kw: 0.0
        max_boiler_kw: null
        boiler_step_kw: 1.0
        min_litres: 0.0
        max_litres: 20000.0
        fixed_litres: null
    pv:
      roofs:
      - {kwp: 63.0, tilt_deg: 30.0, azimuth_deg: 180.0}
      optimise: false
      unit_kwp: 1.0
      losses: 0.11
      albedo: 0.2
      modules: pvgis5
      inverter_efficiency: 0.96
      inverter_kw_per_kwp: 1.0
    tariff:
      grid_eur_per_kwh: 0.25
      feed_in_eur_per_kwh: 0.1
      unmet_heat_eur_per_kwh: 10000.0
      grid_file: null
      feed_in_file: null
      time_of_use: []
      metering: shared
      heating_eur_per_kwh: null
      heating_file: null
      standing_eur_per_year: 0.0
      heating_standing_eur_per_year: 0.0
    costs: {interest_rate: 0.07, lifetime_years: 20.0, pump_lifetime_years: null, tank_eur_per_litre: 0.86, space_heating_tank_eur_per_litre: null,
      hot_water_tank_eur_per_litre: null, pump_eur_per_kw: 469.0, element_eur_per_kw: 134.0, boiler_eur_per_kw: 150.0,
      pv_eur_per_kwp: 1329.0, tank_fixed_eur: 0.0, pump_fixed_eur: 0.0, element_fixed_eur: 0.0, boiler_fixed_eur: 0.0,
      pv_fixed_eur: 0.0, tank_upkeep: 0.0, pump_upkeep: 0.0, element_upkeep: 0.0, pv_upkeep: 0.0, boiler_upkeep: 0.0,
      subsidy_share: 0.0, subsidy_cap_eur: null, electricity_rise: 0.0, fuel_rise: 0.0}
    emissions: {grid_kg_per_kwh: 0.36, fuel_kg_per_kwh: 0.18, price_eur_per_t: 0.0}
    reference: null
    battery: {enabled: false, module_kwh: 5.0, module_kw: 2.5, min_modules: 0, max_modules: 100, charge_efficiency: 0.95,
      discharge_efficiency: 0.95, loss_per_hour: 4.0e-05, eur_per_kwh: 433.0, eur_per_kw: 504.0, lifetime_years: 15.0,
      upkeep: 0.0}
    risk: {weight: 0.0, level: 0.9}
    search: {method: guided, bound: true, start_units: 8, step_units: 4, stop_gain: 0.0, reduction_accuracy: 0.3,
      keep_scenarios: 10, screening: true, bound_tolerance: null, max_bound_rounds: 40, job_size: 300}
    solver:
      stepwise: kernel
      lp: auto
      name: highs
      mip_gap: 0.01
      time_limit_seconds: 60.0
      options: {}
    compare: []
    analyses:
      run: [expected_value, fresh_scenarios]
      fresh_scenarios: 10
      sensitivities:
      - name: Interest 3 %
        change:
          costs: {interest_rate: 0.03}
      - name: Interest 10 %
        change:
          costs: {interest_rate: 0.1}
      - name: 60-minute steps
        change:
          time: {step_minutes: 60}
      - name: 120-minute steps
        change:
          time: {step_minutes: 120}
      - name: PV sized freely
        change:
          pv: {optimise: true}
      node_eur_per_hour: 0.047
- given:
    heating_curve: {}
    reference: {}
    groups:
    - name: a
      dwellings: 1
      hot_water_file: a.csv
      power_limit_rules:
      - {limit_kw: 1}
    pv:
      roofs:
      - {kwp: 1}
    tariff:
      metering: cascade
      heating_file: b.csv
      time_of_use:
      - {grid_eur_per_kwh: 0.1}
    compare:
    - {name: b}
  means:
    heating_curve: {design_air_c: -12.0, design_flow_c: 55.0, lowest_flow_c: 20.0, exponent: 1.3}
    reference: {efficiency: 0.85, investment_eur: 0.0, upkeep: 0.0}
    groups:
    - name: a
      building: multi_family
      dwellings: 1
      buildings: null
      persons_per_dwelling: 3.0
      floor_area_m2: null
      space_heating_kwh_per_m2: 50.0
      space_heating_kwh: null
      hot_water_kwh: null
      electricity_kwh: null
      hot_water_file:
        path: a.csv
        sheet: null
        column: null
        rows: {}
        clock: null
        stamps: null
        decimal: null
        date_order: null
        year: null
        max_gap_hours: 0.0
        unit: null
        cumulative: null
        cold_c: 10.0
        hot_c: 50.0
      electricity_file: null
      circulation_kwh_per_m2: 0.0
      mass_wh_per_m2_k: 46.0
      comfort_band_k: 0.0
      power_limit_kw: null
      power_limit_rules:
      - start: 00:00
        end: '24:00'
        days: [mon, tue, wed, thu, fri, sat, sun]
        months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
        limit_kw: 1.0
      pump:
        model: table
        rated_kw: 45.0
        steps: 2
        table:
          air_c: [-20.0, -15.0, -7.0, 2.0, 7.0, 10.0, 12.0, 20.0]
          heat_kw: [23.5, 29.3, 39.2, 50.0, 60.1, 64.6, 66.0, 80.7]
          flows:
          - flow_c: 35.0
            cop: [1.99, 2.31, 2.9, 3.6, 4.1, 4.2, 4.4, 4.85]
            heat_kw: null
          - flow_c: 45.0
            cop: [1.69, 2.01, 2.44, 2.97, 3.37, 3.6, 3.61, 4.21]
            heat_kw: null
          - flow_c: 55.0
            cop: [1.54, 1.73, 2.22, 2.56, 2.8, 3.08, 3.15, 3.61]
            heat_kw: null
        cop_factor: 1.0
        min_kw: null
        max_kw: null
        step_kw: 1.0
        sizes_kw: []
      space_heating:
        pumps: 1
        elements: 4
        element_kw: 6.0
        min_elements: 0
        max_elements: 100
        element_counts: []
        boiler_kw: 0.0
        min_boiler_kw: 0.0
        max_boiler_kw: null
        boiler_step_kw: 1.0
        min_litres: 0.0
        max_litres: 20000.0
        fixed_litres: null
      hot_water:
        pumps: 1
        elements: 4
        element_kw: 6.0
        min_elements: 0
        max_elements: 100
        element_counts: []
        boiler_kw: 0.0
        min_boiler_kw: 0.0
        max_boiler_kw: null
        boiler_step_kw: 1.0
        min_litres: 0.0
        max_litres: 20000.0
        fixed_litres: null
    pv:
      roofs:
      - {kwp: 1.0, tilt_deg: 30.0, azimuth_deg: 180.0}
      optimise: false
      unit_kwp: 1.0
      losses: 0.11
      albedo: 0.2
      modules: pvgis5
      inverter_efficiency: 0.96
      inverter_kw_per_kwp: 1.0
    tariff:
      grid_eur_per_kwh: 0.25
      feed_in_eur_per_kwh: 0.1
      unmet_heat_eur_per_kwh: 10000.0
      grid_file: null
      feed_in_file: null
      time_of_use:
      - start: 00:00
        end: '24:00'
        days: [mon, tue, wed, thu, fri, sat, sun]
        months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
        grid_eur_per_kwh: 0.1
        surcharge_eur_per_kwh: null
        feed_in_eur_per_kwh: null
        heating_eur_per_kwh: null
        heating_surcharge_eur_per_kwh: null
      metering: cascade
      heating_eur_per_kwh: null
      heating_file:
        path: b.csv
        sheet: null
        column: null
        rows: {}
        clock: null
        stamps: null
        decimal: null
        date_order: null
        year: null
        max_gap_hours: 0.0
        unit: null
        factor: 1.0
        fees_eur_per_kwh: 0.0
      standing_eur_per_year: 0.0
      heating_standing_eur_per_year: 0.0
    compare:
    - name: b
      litres: {}
      pump_kw: {}
      elements: {}
      boiler_kw: {}
      pv_kwp: null
      battery_kwh: null
settings:
  ? ''
  : {}
  name: {maxLength: 80}
  site: {}
  site.latitude: {minimum: -66, maximum: 66}
  site.longitude: {minimum: -180, maximum: 180}
  site.state:
    enum: [BB, BE, BW, BY, HB, HE, HH, MV, NI, NW, RP, SH, SL, SN, ST, TH]
  site.vdi_region: {minimum: 1, maximum: 15}
  weather: {}
  weather.source:
    enum: [bundled, dwd, files, years]
  weather.station: {}
  weather.radiation_station: {}
  weather.files: {maxItems: 10000}
  weather.files[]: {}
  weather.years: {maxItems: 2}
  weather.sub_daily: {}
  weather.base_url: {}
  weather.cache_dir: {}
  weather.refresh: {}
  weather.timeout_seconds: {exclusiveMinimum: 0, maximum: 3600}
  weather.retries: {minimum: 0, maximum: 10}
  scenarios: {}
  scenarios.count: {minimum: 1, maximum: 10000}
  scenarios.seed: {minimum: 0, maximum: 4294967295}
  scenarios.pool: {minimum: 2, maximum: 10000}
  scenarios.cover_one_in: {minimum: 2, maximum: 100000}
  time: {}
  time.step_minutes:
    enum: [15, 30, 60, 120]
  time.window_days: {minimum: 1, maximum: 365}
  time.first_day: {minimum: 1, maximum: 365}
  time.horizon_days: {minimum: 1, maximum: 365}
  demand: {}
  demand.space_heating_model:
    enum: [vdi4655, degree_days, signature]
  demand.heating_limit_c: {minimum: 8, maximum: 22}
  demand.peak_spread_minutes: {minimum: 0, maximum: 240}
  demand.scatter: {minimum: 0, maximum: 0.5}
  demand.electricity_profile:
    enum: [h0, h25]
  heat_pump: {}
  heat_pump.operation:
    enum: [stepwise, inverter]
  heat_pump.ramp_loss: {minimum: 0, maximum: 0.5}
  heat_pump.optimise: {}
  heat_pump.controller:
    enum: [foresight, thermostat, pv_surplus, forecast]
  control: {}
  control.thermostat_on_fill: {minimum: 0, maximum: 1}
  control.thermostat_off_fill: {minimum: 0, maximum: 1}
  control.pv_surplus_on_fill: {minimum: 0, maximum: 1}
  control.pv_surplus_off_fill: {minimum: 0, maximum: 1}
  control.preheat_hours: {minimum: 0, maximum: 168}
  control.surplus_cover: {exclusiveMinimum: 0, maximum: 1}
  control.boiler_mode:
    enum: [backup, cheapest]
  control.reserve_fill: {minimum: 0, maximum: 1}
  control.reserve_margin: {minimum: 0, maximum: 5}
  control.reserve_half_life_days: {exclusiveMinimum: 0, maximum: 3650}
  control.pump_reserve_half_life_days: {exclusiveMinimum: 0, maximum: 3650}
  control.forecast_skill: {minimum: 0, maximum: 1}
  control.forecast_memory_days: {minimum: 1, maximum: 365}
  control.forecast_price_band: {minimum: 0, maximum: 1}
  control.horizon_hours: {minimum: 1, maximum: 168}
  control.replan_hours: {minimum: 1, maximum: 24}
  control.prices_published_hour: {minimum: 0, maximum: 24}
  elements: {}
  elements.optimise: {}
  boiler: {}
  boiler.efficiency: {minimum: 0.4, maximum: 1.15}
  boiler.fuel_eur_per_kwh: {minimum: 0, maximum: 0.8}
  boiler.optimise: {}
  boiler.standing_eur_per_year: {minimum: 0, maximum: 1000000.0}
  heating_curve: {}
  heating_curve.design_air_c: {minimum: -30, maximum: 5}
  heating_curve.design_flow_c: {minimum: 25, maximum: 80}
  heating_curve.lowest_flow_c: {minimum: 20, maximum: 60}
  heating_curve.exponent: {minimum: 1, maximum: 1.6}
  element_efficiency: {minimum: 0.5, maximum: 1}
  tanks: {}
  tanks.space_heating: {}
  tanks.space_heating.low_c: {minimum: 0, maximum: 95}
  tanks.space_heating.high_c: {minimum: 0, maximum: 95}
  tanks.space_heating.flow_c: {minimum: 20, maximum: 80}
  tanks.space_heating.unit_litres: {minimum: 10, maximum: 10000}
  tanks.space_heating.loss_per_hour: {minimum: 0, maximum: 0.1}
  tanks.space_heating.minimum_fill: {minimum: 0, maximum: 1}
  tanks.space_heating.boundary_fill: {minimum: 0, maximum: 1}
  tanks.hot_water: {}
  tanks.hot_water.low_c: {minimum: 0, maximum: 95}
  tanks.hot_water.high_c: {minimum: 0, maximum: 95}
  tanks.hot_water.flow_c: {minimum: 20, maximum: 80}
  tanks.hot_water.unit_litres: {minimum: 10, maximum: 10000}
  tanks.hot_water.loss_per_hour: {minimum: 0, maximum: 0.1}
  tanks.hot_water.minimum_fill: {minimum: 0, maximum: 1}
  tanks.hot_water.boundary_fill: {minimum: 0, maximum: 1}
  tanks.hot_water.keep_above_c: {minimum: 0, maximum: 95}
  tanks.hot_water.fresh_water_station: {}
  groups: {maxItems: 100}
  groups[]: {}
  groups[].name: {maxLength: 80}
  groups[].building:
    enum: [multi_family, single_family]
  groups[].dwellings: {minimum: 1, maximum: 2000}
  groups[].buildings: {minimum: 1, maximum: 2000}
  groups[].persons_per_dwelling: {minimum: 1, maximum: 12}
  groups[].floor_area_m2: {exclusiveMinimum: 0, maximum: 1000000.0}
  groups[].space_heating_kwh_per_m2: {minimum: 0, maximum: 500}
  groups[].space_heating_kwh: {minimum: 0, maximum: 100000000.0}
  groups[].hot_water_kwh: {minimum: 0, maximum: 100000000.0}
  groups[].electricity_kwh: {minimum: 0, maximum: 100000000.0}
  groups[].hot_water_file: {}
  groups[].hot_water_file.path: {}
  groups[].hot_water_file.sheet: {}
  groups[].hot_water_file.column: {}
  groups[].hot_water_file.rows: {}
  groups[].hot_water_file.clock:
    enum: [legal, cet, utc]
  groups[].hot_water_file.stamps:
    enum: [start, end]
  groups[].hot_water_file.decimal:
    enum: [comma, point]
  groups[].hot_water_file.date_order:
    enum: [day_first, month_first]
  groups[].hot_water_file.year: {minimum: 1970, maximum: 2200}
  groups[].hot_water_file.max_gap_hours: {minimum: 0, maximum: 336}
  groups[].hot_water_file.unit:
    enum: [W, kW, MW, Wh, kWh, MWh, l, m3, l/min, l/h, m3/h]
  groups[].hot_water_file.cumulative: {}
  groups[].hot_water_file.cold_c: {minimum: 0, maximum: 25}
  groups[].hot_water_file.hot_c: {minimum: 30, maximum: 95}
  groups[].electricity_file: {}
  groups[].electricity_file.path: {}
  groups[].electricity_file.sheet: {}
  groups[].electricity_file.column: {}
  groups[].electricity_file.rows: {}
  groups[].electricity_file.clock:
    enum: [legal, cet, utc]
  groups[].electricity_file.stamps:
    enum: [start, end]
  groups[].electricity_file.decimal:
    enum: [comma, point]
  groups[].electricity_file.date_order:
    enum: [day_first, month_first]
  groups[].electricity_file.year: {minimum: 1970, maximum: 2200}
  groups[].electricity_file.max_gap_hours: {minimum: 0, maximum: 336}
  groups[].electricity_file.unit:
    enum: [W, kW, MW, Wh, kWh, MWh, l, m3, l/min, l/h, m3/h]
  groups[].electricity_file.cumulative: {}
  groups[].electricity_file.cold_c: {minimum: 0, maximum: 25}
  groups[].electricity_file.hot_c: {minimum: 30, maximum: 95}
  groups[].circulation_kwh_per_m2: {minimum: 0, maximum: 50}
  groups[].mass_wh_per_m2_k: {minimum: 0, maximum: 300}
  groups[].comfort_band_k: {minimum: 0, maximum: 4}
  groups[].power_limit_kw: {minimum: 0, maximum: 5000}
  groups[].power_limit_rules: {maxItems: 200}
  groups[].power_limit_rules[]: {}
  groups[].power_limit_rules[].start: {}
  groups[].power_limit_rules[].end: {}
  groups[].power_limit_rules[].days: {}
  groups[].power_limit_rules[].days[]:
    enum: [mon, tue, wed, thu, fri, sat, sun]
  groups[].power_limit_rules[].months: {}
  groups[].power_limit_rules[].months[]: {minimum: 1, maximum: 12}
  groups[].power_limit_rules[].limit_kw: {minimum: 0, maximum: 5000}
  groups[].pump: {}
  groups[].pump.model:
    enum: [table, field_median]
  groups[].pump.rated_kw: {exclusiveMinimum: 0, maximum: 5000}
  groups[].pump.steps: {minimum: 1, maximum: 8}
  groups[].pump.table: {}
  groups[].pump.table.air_c: {maxItems: 100}
  groups[].pump.table.air_c[]: {minimum: -40, maximum: 50}
  groups[].pump.table.heat_kw: {}
  groups[].pump.table.heat_kw[]: {exclusiveMinimum: 0, maximum: 5000}
  groups[].pump.table.flows: {maxItems: 20}
  groups[].pump.table.flows[]: {}
  groups[].pump.table.flows[].flow_c: {minimum: 20, maximum: 80}
  groups[].pump.table.flows[].cop: {}
  groups[].pump.table.flows[].cop[]: {minimum: 1, maximum: 15}
  groups[].pump.table.flows[].heat_kw: {}
  groups[].pump.table.flows[].heat_kw[]: {exclusiveMinimum: 0, maximum: 5000}
  groups[].pump.cop_factor: {minimum: 0.5, maximum: 1.5}
  groups[].pump.min_kw: {exclusiveMinimum: 0, maximum: 5000}
  groups[].pump.max_kw: {exclusiveMinimum: 0, maximum: 5000}
  groups[].pump.step_kw: {minimum: 0.1, maximum: 1000}
  groups[].pump.sizes_kw: {maxItems: 100}
  groups[].pump.sizes_kw[]: {exclusiveMinimum: 0, maximum: 5000}
  groups[].space_heating: {}
  groups[].space_heating.pumps: {minimum: 0, maximum: 8}
  groups[].space_heating.elements: {minimum: 0, maximum: 100}
  groups[].space_heating.element_kw: {minimum: 0, maximum: 500}
  groups[].space_heating.min_elements: {minimum: 0, maximum: 100}
  groups[].space_heating.max_elements: {minimum: 0, maximum: 100}
  groups[].space_heating.element_counts: {maxItems: 100}
  groups[].space_heating.element_counts[]: {minimum: 0, maximum: 100}
  groups[].space_heating.boiler_kw: {minimum: 0, maximum: 5000}
  groups[].space_heating.min_boiler_kw: {minimum: 0, maximum: 5000}
  groups[].space_heating.max_boiler_kw: {minimum: 0, maximum: 5000}
  groups[].space_heating.boiler_step_kw: {minimum: 0.1, maximum: 1000}
  groups[].space_heating.min_litres: {minimum: 0, maximum: 1000000.0}
  groups[].space_heating.max_litres: {minimum: 0, maximum: 1000000.0}
  groups[].space_heating.fixed_litres: {}
  groups[].hot_water: {}
  groups[].hot_water.pumps: {minimum: 0, maximum: 8}
  groups[].hot_water.elements: {minimum: 0, maximum: 100}
  groups[].hot_water.element_kw: {minimum: 0, maximum: 500}
  groups[].hot_water.min_elements: {minimum: 0, maximum: 100}
  groups[].hot_water.max_elements: {minimum: 0, maximum: 100}
  groups[].hot_water.element_counts: {maxItems: 100}
  groups[].hot_water.element_counts[]: {minimum: 0, maximum: 100}
  groups[].hot_water.boiler_kw: {minimum: 0, maximum: 5000}
  groups[].hot_water.min_boiler_kw: {minimum: 0, maximum: 5000}
  groups[].hot_water.max_boiler_kw: {minimum: 0, maximum: 5000}
  groups[].hot_water.boiler_step_kw: {minimum: 0.1, maximum: 1000}
  groups[].hot_water.min_litres: {minimum: 0, maximum: 1000000.0}
  groups[].hot_water.max_litres: {minimum: 0, maximum: 1000000.0}
  groups[].hot_water.fixed_litres: {}
  pv: {}
  pv.roofs: {maxItems: 200}
  pv.roofs[]: {}
  pv.roofs[].kwp: {exclusiveMinimum: 0, maximum: 50000}
  pv.roofs[].tilt_deg: {minimum: 0, maximum: 90}
  pv.roofs[].azimuth_deg: {minimum: 0, maximum: 360}
  pv.optimise: {}
  pv.unit_kwp: {minimum: 0.1, maximum: 1000}
  pv.losses: {minimum: 0, maximum: 0.6}
  pv.albedo: {minimum: 0, maximum: 1}
  pv.modules:
    enum: [pvgis5, pvgis6]
  pv.inverter_efficiency: {minimum: 0.8, maximum: 1}
  pv.inverter_kw_per_kwp: {minimum: 0.3, maximum: 2}
  tariff: {}
  tariff.grid_eur_per_kwh: {minimum: -5, maximum: 5}
  tariff.feed_in_eur_per_kwh: {minimum: -5, maximum: 5}
  tariff.unmet_heat_eur_per_kwh: {minimum: 10, maximum: 1000000.0}
  tariff.grid_file: {}
  tariff.grid_file.path: {}
  tariff.grid_file.sheet: {}
  tariff.grid_file.column: {}
  tariff.grid_file.rows: {}
  tariff.grid_file.clock:
    enum: [legal, cet, utc]
  tariff.grid_file.stamps:
    enum: [start, end]
  tariff.grid_file.decimal:
    enum: [comma, point]
  tariff.grid_file.date_order:
    enum: [day_first, month_first]
  tariff.grid_file.year: {minimum: 1970, maximum: 2200}
  tariff.grid_file.max_gap_hours: {minimum: 0, maximum: 336}
  tariff.grid_file.unit:
    enum: [EUR/MWh, ct/kWh, EUR/kWh]
  tariff.grid_file.factor: {minimum: 0, maximum: 5}
  tariff.grid_file.fees_eur_per_kwh: {minimum: -1, maximum: 1}
  tariff.feed_in_file: {}
  tariff.feed_in_file.path: {}
  tariff.feed_in_file.sheet: {}
  tariff.feed_in_file.column: {}
  tariff.feed_in_file.rows: {}
  tariff.feed_in_file.clock:
    enum: [legal, cet, utc]
  tariff.feed_in_file.stamps:
    enum: [start, end]
  tariff.feed_in_file.decimal:
    enum: [comma, point]
  tariff.feed_in_file.date_order:
    enum: [day_first, month_first]
  tariff.feed_in_file.year: {minimum: 1970, maximum: 2200}
  tariff.feed_in_file.max_gap_hours: {minimum: 0, maximum: 336}
  tariff.feed_in_file.unit:
    enum: [EUR/MWh, ct/kWh, EUR/kWh]
  tariff.feed_in_file.factor: {minimum: 0, maximum: 5}
  tariff.feed_in_file.fees_eur_per_kwh: {minimum: -1, maximum: 1}
  tariff.time_of_use: {maxItems: 200}
  tariff.time_of_use[]: {}
  tariff.time_of_use[].start: {}
  tariff.time_of_use[].end: {}
  tariff.time_of_use[].days: {}
  tariff.time_of_use[].days[]:
    enum: [mon, tue, wed, thu, fri, sat, sun]
  tariff.time_of_use[].months: {}
  tariff.time_of_use[].months[]: {minimum: 1, maximum: 12}
  tariff.time_of_use[].grid_eur_per_kwh: {minimum: -5, maximum: 5}
  tariff.time_of_use[].surcharge_eur_per_kwh: {minimum: -1, maximum: 1}
  tariff.time_of_use[].feed_in_eur_per_kwh: {minimum: -5, maximum: 5}
  tariff.time_of_use[].heating_eur_per_kwh: {minimum: -5, maximum: 5}
  tariff.time_of_use[].heating_surcharge_eur_per_kwh: {minimum: -1, maximum: 1}
  tariff.metering:
    enum: [shared, heating_only, cascade]
  tariff.heating_eur_per_kwh: {minimum: -5, maximum: 5}
  tariff.heating_file: {}
  tariff.heating_file.path: {}
  tariff.heating_file.sheet: {}
  tariff.heating_file.column: {}
  tariff.heating_file.rows: {}
  tariff.heating_file.clock:
    enum: [legal, cet, utc]
  tariff.heating_file.stamps:
    enum: [start, end]
  tariff.heating_file.decimal:
    enum: [comma, point]
  tariff.heating_file.date_order:
    enum: [day_first, month_first]
  tariff.heating_file.year: {minimum: 1970, maximum: 2200}
  tariff.heating_file.max_gap_hours: {minimum: 0, maximum: 336}
  tariff.heating_file.unit:
    enum: [EUR/MWh, ct/kWh, EUR/kWh]
  tariff.heating_file.factor: {minimum: 0, maximum: 5}
  tariff.heating_file.fees_eur_per_kwh: {minimum: -1, maximum: 1}
  tariff.standing_eur_per_year: {minimum: 0, maximum: 1000000.0}
  tariff.heating_standing_eur_per_year: {minimum: -1000000.0, maximum: 1000000.0}
  costs: {}
  costs.interest_rate: {minimum: 0, maximum: 0.3}
  costs.lifetime_years: {minimum: 1, maximum: 100}
  costs.pump_lifetime_years: {minimum: 1, maximum: 100}
  costs.tank_eur_per_litre: {minimum: 0, maximum: 50}
  costs.space_heating_tank_eur_per_litre: {minimum: 0, maximum: 50}
  costs.hot_water_tank_eur_per_litre: {minimum: 0, maximum: 50}
  costs.pump_eur_per_kw: {minimum: 0, maximum: 10000}
  costs.element_eur_per_kw: {minimum: 0, maximum: 5000}
  costs.boiler_eur_per_kw: {minimum: 0, maximum: 5000}
  costs.pv_eur_per_kwp: {minimum: 0, maximum: 10000}
  costs.tank_fixed_eur: {minimum: 0, maximum: 1000000.0}
  costs.pump_fixed_eur: {minimum: 0, maximum: 1000000.0}
  costs.element_fixed_eur: {minimum: 0, maximum: 1000000.0}
  costs.boiler_fixed_eur: {minimum: 0, maximum: 1000000.0}
  costs.pv_fixed_eur: {minimum: 0, maximum: 10000000.0}
  costs.tank_upkeep: {minimum: 0, maximum: 0.2}
  costs.pump_upkeep: {minimum: 0, maximum: 0.2}
  costs.element_upkeep: {minimum: 0, maximum: 0.2}
  costs.pv_upkeep: {minimum: 0, maximum: 0.2}
  costs.boiler_upkeep: {minimum: 0, maximum: 0.2}
  costs.subsidy_share: {minimum: 0, maximum: 0.9}
  costs.subsidy_cap_eur: {minimum: 0, maximum: 1000000000.0}
  costs.electricity_rise: {minimum: -0.1, maximum: 0.15}
  costs.fuel_rise: {minimum: -0.1, maximum: 0.15}
  emissions: {}
  emissions.grid_kg_per_kwh: {minimum: 0, maximum: 1.5}
  emissions.fuel_kg_per_kwh: {minimum: 0, maximum: 1}
  emissions.price_eur_per_t: {minimum: 0, maximum: 2000}
  reference: {}
  reference.efficiency: {minimum: 0.4, maximum: 1.15}
  reference.investment_eur: {minimum: 0, maximum: 100000000.0}
  reference.upkeep: {minimum: 0, maximum: 0.2}
  battery: {}
  battery.enabled: {}
  battery.module_kwh: {exclusiveMinimum: 0, maximum: 1000}
  battery.module_kw: {exclusiveMinimum: 0, maximum: 1000}
  battery.min_modules: {minimum: 0, maximum: 1000}
  battery.max_modules: {minimum: 0, maximum: 1000}
  battery.charge_efficiency: {minimum: 0.5, maximum: 1}
  battery.discharge_efficiency: {minimum: 0.5, maximum: 1}
  battery.loss_per_hour: {minimum: 0, maximum: 0.1}
  battery.eur_per_kwh: {minimum: 0, maximum: 5000}
  battery.eur_per_kw: {minimum: 0, maximum: 5000}
  battery.lifetime_years: {minimum: 1, maximum: 100}
  battery.upkeep: {minimum: 0, maximum: 0.2}
  risk: {}
  risk.weight: {minimum: 0, maximum: 1}
  risk.level: {minimum: 0, maximum: 0.999}
  search: {}
  search.method:
    enum: [guided, plain]
  search.bound: {}
  search.start_units: {minimum: 0, maximum: 1000}
  search.step_units: {minimum: 1, maximum: 100}
  search.stop_gain: {minimum: 0, maximum: 0.1}
  search.reduction_accuracy: {minimum: 0, maximum: 1}
  search.keep_scenarios: {minimum: 1, maximum: 10000}
  search.screening: {}
  search.bound_tolerance: {minimum: 0, maximum: 0.1}
  search.max_bound_rounds: {minimum: 1, maximum: 200}
  search.job_size: {minimum: 1, maximum: 10000000}
  solver: {}
  solver.stepwise:
    enum: [kernel, milp]
  solver.lp:
    enum: [auto, linopy]
  solver.name: {}
  solver.mip_gap: {minimum: 0, maximum: 0.5}
  solver.time_limit_seconds: {exclusiveMinimum: 0, maximum: 86400}
  solver.options: {}
  compare: {maxItems: 50}
  compare[]: {}
  compare[].name: {maxLength: 80}
  compare[].litres: {}
  compare[].pump_kw: {}
  compare[].elements: {}
  compare[].boiler_kw: {}
  compare[].pv_kwp: {minimum: 0, maximum: 1000000.0}
  compare[].battery_kwh: {minimum: 0, maximum: 1000000.0}
  analyses: {}
  analyses.run: {}
  analyses.run[]:
    enum: [expected_value, fresh_scenarios, scenario_optima, cold_years, inverter_design, sensitivities, small_studies,
      scaling]
  analyses.fresh_scenarios: {minimum: 2, maximum: 10000}
  analyses.sensitivities: {maxItems: 100}
  analyses.sensitivities[]: {}
  analyses.sensitivities[].name: {maxLength: 80}
  analyses.sensitivities[].change: {}
  analyses.node_eur_per_hour: {minimum: 0, maximum: 100}
arguments:
  quarteropt.solve_window: [window, design, operation, controller]
  quarteropt.analysis.analyse: [name, study]
  quarteropt.sizing.api.size_plant: [config, profiles]
  quarteropt.sizing.api.summarise: [study]
  quarteropt.sizing.api.design_dataset: [study]
  quarteropt.sizing.api.dispatch_dataset: [study, scenarios]
analyses: [indicators, cost_curves, controllers, rule_of_thumb, compare, risk_neutral, expected_value, fresh_scenarios,
  scenario_optima, cold_years, inverter_design, sensitivities, small_studies, scaling]
benchmarks: [all_plants, boundaries, buffer_spread, certificate, controller_sizes, controllers, equivalent, groups,
  kernel, measured_demand, measured_pumps, pool, reduction, starter_choices, study, tariff, unit]
summary: [annual_cost_eur, annual_cost_eur.capital, annual_cost_eur.energy, annual_cost_eur.fuel, annual_cost_eur.standing,
  annual_cost_eur.total, annual_cost_eur.unmet_heat, annual_cost_range_eur, battery_kwh, boiler_heat_share, boilers,
  boilers.group, boilers.kw, boilers.use, co2_t, controller, elements, elements.count, elements.group, elements.kw,
  elements.use, format_version, gap, heat_demand_kwh, heat_price_eur_per_kwh, heating, heating.annual_cost_eur,
  heating.annual_cost_eur.capital, heating.annual_cost_eur.fuel, heating.annual_cost_eur.other, heating.annual_cost_eur.standing,
  heating.annual_cost_eur.total, heating.co2_t, heating.electricity_kwh, heating.fuel_kwh, heating.investment_eur,
  horizon_weight, investment_eur, lower_bound_eur, notes, operation, parts, peak_grid_kw, pool, pool.covered, pool.mean_cost_eur,
  pool.mean_cost_interval_eur, pool.mean_short_year_kwh, pool.shortages, pool.worst_year_kwh, pool.years, pool.years_excused,
  pool.years_with_unmet_heat, price_rule_steps, price_rule_steps.feed_in_price_lowered_to_grid_price, price_rule_steps.grid_price_raised_to_zero,
  price_rule_steps.negative_feed_in_price_curtails, pumps, pumps.count, pumps.group, pumps.rated_kw, pv_kwp, quarteropt_version,
  reference, reference.annual_cost_eur, reference.break_even_fuel_eur_per_kwh, reference.co2_t, reference.cumulative_cost_eur,
  reference.heat_price_eur_per_kwh, reference.heating, reference.heating.annual_cost_eur, reference.heating.annual_cost_eur.capital,
  reference.heating.annual_cost_eur.fuel, reference.heating.annual_cost_eur.other, reference.heating.annual_cost_eur.standing,
  reference.heating.annual_cost_eur.total, reference.heating.co2_t, reference.heating.fuel_kwh, reference.heating.investment_eur,
  reference.payback_years, reference.saving_eur, reference.saving_range_eur, sampling_error_eur, seasonal_performance_factor,
  settings, shortages, subsidy_eur, tanks, tanks.group, tanks.kwh, tanks.litres, tanks.use, upkeep_eur]
files:
  design.nc: [battery_size, boiler_size, element_size, pump_size, pv_size, storage_size, storage_volume]
  transitions.nc: [cloud_transition]
  ensemble/*.nc: [cloudiness, ghi, temperature]
  profiles/*.nc: [boiler_efficiency, boundary_fill, cop, electricity_demand, element_capacity, element_efficiency,
    feed_in_price, fuel_price, grid_price, heat_demand, household_price, mass_capacity, mass_loss, minimum_fill,
    power_limit, pump_capacity, pump_rated_kw, pump_steps, pumps, pv_yield, ramp_loss, standing_loss, step_hours,
    unmet_price]
  dispatch/*.nc: [boiler_heat, curtailed, discarded_heat, element_heat, energy_cost, energy_cost_by_step, feed_in,
    fuel_cost, fuel_cost_by_step, grid_import, mass_level, preheat, pump_heat, ramp_heat_loss, storage_level, unmet_cost,
    unmet_cost_by_step, unmet_heat]
  pool/*.nc: [cloudiness, daily_ghi, pv_yield, temperature]
  search/*/reduction.nc: []
  subproblems/*/linopy.nc: [certificate, dispatch_cost]
  report.html: []
  validation/weather.csv: []
  validation/weather.png: []
  search/*/iteration-*.json: []
  analyses/controllers.json: []
  analyses/cost_curves.json: []
  analyses/indicators.json: []
  analyses/rule_of_thumb.json: []
  tables/*.csv: []
  summary.json: []

# An invented quarter unlike the paper's: Stuttgart, three rows of houses and three blocks of flats,
# east and west roofs, and space heating that keeps rising in severe cold.

name: stuttgart

site: {latitude: 48.83, longitude: 9.20, state: BW}

weather: {source: bundled, station: "04928"}

demand: {space_heating_model: degree_days, peak_spread_minutes: 60}

groups:
  - &row
    name: Reihe Nord
    building: single_family
    dwellings: 6
    persons_per_dwelling: 3
    floor_area_m2: 780
    space_heating_kwh_per_m2: 40
    pump: {rated_kw: 20, steps: 2}
    space_heating: {pumps: 1, elements: 2, element_kw: 6, max_litres: 3000}
    hot_water: {pumps: 1, elements: 1, element_kw: 6, max_litres: 3000}

  - <<: *row                      # like Reihe Nord, except for what follows
    name: Reihe Süd
    persons_per_dwelling: 4

  - <<: *row
    name: Reihe am Hang
    dwellings: 4
    floor_area_m2: 560
    pump: {rated_kw: 14, steps: 1}

  - name: Torhaus
    dwellings: 16
    floor_area_m2: 1250
    space_heating_kwh_per_m2: 35
    electricity_kwh: 34000
    pump: {rated_kw: 30, steps: 2}
    space_heating: {pumps: 1, elements: 3, element_kw: 6}
    hot_water: {pumps: 1, elements: 2, element_kw: 6}

  - name: Hofhäuser
    dwellings: 36
    buildings: 3
    space_heating_kwh: 95000
    hot_water_kwh: 38000
    electricity_kwh: 76000
    pump: {rated_kw: 42, steps: 2}
    space_heating: {pumps: 2, elements: 4, element_kw: 9}
    hot_water: {pumps: 1, elements: 2, element_kw: 9}

  - name: Altbau
    dwellings: 8
    floor_area_m2: 640
    space_heating_kwh_per_m2: 85
    pump:
      steps: 3
      table:                      # an invented data sheet; without rated_kw it is not scaled
        air_c: [-15, -7, 2, 7, 20]
        heat_kw: [21, 27, 34, 40, 50]
        flows:
          - {flow_c: 35, cop: [2.4, 3.0, 3.8, 4.5, 5.4]}
          - {flow_c: 55, cop: [1.7, 2.1, 2.6, 3.0, 3.7]}
    space_heating: {pumps: 1, elements: 3, element_kw: 9}
    hot_water: {pumps: 1, elements: 1, element_kw: 6, fixed_litres: 800}

pv:
  modules: pvgis6
  roofs:
    - {kwp: 85, tilt_deg: 35, azimuth_deg: 90}
    - {kwp: 85, tilt_deg: 35, azimuth_deg: 270}
    - {kwp: 30, tilt_deg: 10, azimuth_deg: 180}

tariff: {grid_eur_per_kwh: 0.30, feed_in_eur_per_kwh: 0.07}

# The paper's whole quarter: 70 households on 7,700 m2 in four groups, with 100 scenarios.
# The paper gives only group 1's size. The split of the other 41 households is an assumption,
# and their demands and equipment are group 1's in proportion.

name: paper

scenarios:
  count: 100

pv:
  roofs:
    - {kwp: 240, tilt_deg: 30, azimuth_deg: 180}

groups:
  - name: group1
    dwellings: 29
    floor_area_m2: 3190
    space_heating_kwh: 149000
    hot_water_kwh: 29000
    electricity_kwh: 40000
    pump: {rated_kw: 45, steps: 2}
    space_heating: {pumps: 1, elements: 4, element_kw: 2}
    hot_water: {pumps: 1, elements: 4, element_kw: 6}
  - name: group2
    dwellings: 17
    floor_area_m2: 1870
    space_heating_kwh: 87300
    hot_water_kwh: 17000
    electricity_kwh: 23400
    pump: {rated_kw: 26.4, steps: 2}
    space_heating: {pumps: 1, elements: 4, element_kw: 1.17}
    hot_water: {pumps: 1, elements: 4, element_kw: 3.52}
  - name: group3
    dwellings: 14
    floor_area_m2: 1540
    space_heating_kwh: 71900
    hot_water_kwh: 14000
    electricity_kwh: 19300
    pump: {rated_kw: 21.7, steps: 2}
    space_heating: {pumps: 1, elements: 4, element_kw: 0.97}
    hot_water: {pumps: 1, elements: 4, element_kw: 2.9}
  - name: group4
    dwellings: 10
    floor_area_m2: 1100
    space_heating_kwh: 51400
    hot_water_kwh: 10000
    electricity_kwh: 13800
    pump: {rated_kw: 15.5, steps: 2}
    space_heating: {pumps: 1, elements: 4, element_kw: 0.69}
    hot_water: {pumps: 1, elements: 4, element_kw: 2.07}

# Twelve groups: those of config/paper.yaml, and copies of them at 0.9 and 1.1 times the size.

scenarios: {count: 10}
pv: {roofs: [{kwp: 720}]}
groups:
  - {name: group1, dwellings: 29, space_heating_kwh: 149000, hot_water_kwh: 29000, electricity_kwh: 40000,
     pump: {rated_kw: 45}, space_heating: {element_kw: 2}, hot_water: {element_kw: 6}}
  - {name: group2, dwellings: 17, space_heating_kwh: 87300, hot_water_kwh: 17000, electricity_kwh: 23400,
     pump: {rated_kw: 26.4}, space_heating: {element_kw: 1.17}, hot_water: {element_kw: 3.52}}
  - {name: group3, dwellings: 14, space_heating_kwh: 71900, hot_water_kwh: 14000, electricity_kwh: 19300,
     pump: {rated_kw: 21.7}, space_heating: {element_kw: 0.97}, hot_water: {element_kw: 2.9}}
  - {name: group4, dwellings: 10, space_heating_kwh: 51400, hot_water_kwh: 10000, electricity_kwh: 13800,
     pump: {rated_kw: 15.5}, space_heating: {element_kw: 0.69}, hot_water: {element_kw: 2.07}}
  - {name: group5, dwellings: 26, space_heating_kwh: 134100, hot_water_kwh: 26100, electricity_kwh: 36000,
     pump: {rated_kw: 40.5}, space_heating: {element_kw: 1.8}, hot_water: {element_kw: 5.4}}
  - {name: group6, dwellings: 15, space_heating_kwh: 78600, hot_water_kwh: 15300, electricity_kwh: 21100,
     pump: {rated_kw: 23.8}, space_heating: {element_kw: 1.05}, hot_water: {element_kw: 3.17}}
  - {name: group7, dwellings: 13, space_heating_kwh: 64700, hot_water_kwh: 12600, electricity_kwh: 17400,
     pump: {rated_kw: 19.5}, space_heating: {element_kw: 0.87}, hot_water: {element_kw: 2.61}}
  - {name: group8, dwellings: 9, space_heating_kwh: 46300, hot_water_kwh: 9000, electricity_kwh: 12400,
     pump: {rated_kw: 14.0}, space_heating: {element_kw: 0.62}, hot_water: {element_kw: 1.86}}
  - {name: group9, dwellings: 32, space_heating_kwh: 163900, hot_water_kwh: 31900, electricity_kwh: 44000,
     pump: {rated_kw: 49.5}, space_heating: {element_kw: 2.2}, hot_water: {element_kw: 6.6}}
  - {name: group10, dwellings: 19, space_heating_kwh: 96000, hot_water_kwh: 18700, electricity_kwh: 25700,
     pump: {rated_kw: 29.0}, space_heating: {element_kw: 1.29}, hot_water: {element_kw: 3.87}}
  - {name: group11, dwellings: 15, space_heating_kwh: 79100, hot_water_kwh: 15400, electricity_kwh: 21200,
     pump: {rated_kw: 23.9}, space_heating: {element_kw: 1.07}, hot_water: {element_kw: 3.19}}
  - {name: group12, dwellings: 11, space_heating_kwh: 56500, hot_water_kwh: 11000, electricity_kwh: 15200,
     pump: {rated_kw: 17.1}, space_heating: {element_kw: 0.76}, hot_water: {element_kw: 2.28}}

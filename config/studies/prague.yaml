# Homes calibrated to Prague's hourly send-out, in the city's cold spell of January 2017.
# Both files are downloaded on the first run. Their authors allow academic research only, and
# commercial use by agreement; cite Svoboda et al., Energy 218, 119430.
houses:
  generate: {count: 500, seed: 1, stock: lived-in}

calibrate:
  meter:
    url: https://raw.githubusercontent.com/rasvob/Hoeffding-Trees-with-CPD-Multistep-Forecasing/db69a8f183491e9e538b1787aea9c85c8aa85713/Results/NGC_HT_Day2Day_Online_2021.csv
    sha256: 126115a845b230d7923ea5478250bafa142a16763eb5bdc155f79b5f5bcde726
    column: y_true
    unit: m3 # Assumed, as the file states none. Amounts and dwellings rest on it; shares do not.
    file_timezone: UTC+01:00 # Every day has 24 rows, and summer mornings come an hour early.
  weather:
    url: &forecasts https://raw.githubusercontent.com/rasvob/Hoeffding-Trees-with-CPD-Multistep-Forecasing/db69a8f183491e9e538b1787aea9c85c8aa85713/Data/yrno_temperature.csv
    sha256: &checksum b90eb9cd5d3cf9045691ea5e327df0a01d0fb1986db5ae1a19b9d5e1238d46cd
    temperature_column: Předpověď finální
    unit: C
    day_first: true
    file_timezone: Europe/Prague
  timezone: Europe/Prague
  first_day: 2015-01-01
  homes_share: 0.33
  note: >-
    Prague's data are for academic research only (Svoboda et al., Energy 218, 119430). Their unit
    is assumed to be m³, and their temperatures are forecasts, not observations.

weather:
  january-2017:
    url: *forecasts
    sha256: *checksum
    temperature_column: Předpověď finální
    unit: C
    day_first: true
    file_timezone: Europe/Prague
    timezone: Europe/Prague
    start: 2017-01-16 00:00
    hours: 240

state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
gas_day: {start_hour: 6, timezone: Europe/Prague}

# A meter cannot show the homes' mass.
mass_factor: [1, 0.5, 2]

exempt_below_c: 17

setback:
  drop_k: 2
  start_hour: 102 # from 06:00 on the coldest morning, 20 January
  event_hours: 4
  stagger_hours: [0, 3]

# From 4 °F down to 2 °F up, as in `utility`.
set_points: {max_drop_k: 2.22, max_preheat_k: 1.11, groups: 8, period_hours: 2}

coldest_first:
  preheat_k: 2

days_ahead: {}

frontier:
  max_shortfall_k: 4 # an offset of 4 °F leaves the worst home about 3.6 K short
  max_rise_k: 2

report: {temperature_unit: C, gas_unit: m3}

# A cold snap on houses drawn from eight homes' thermostat logs, of which five can be fitted.
# The logs are test data of EPA's ENERGY STAR thermostat software (MIT licence), and their weather
# is from NOAA and NSRDB. Both are downloaded on the first run. No furnace's size is known, so
# percentages and temperatures hold, and amounts of gas do not.
houses:
  logs:
    file: config/measured-homes.csv
    fit_from: 2018-01-01
    fit_until: 2018-03-31
    judge_from: 2018-11-01
    judge_until: 2018-12-31
    count: 100
    seed: [1, 2, 3] # three draws of the fits' errors; caps are tried on ten

weather:
  cold-snap:
    # Most of these homes are in mild climates. This falls to about −8 °C on the second morning.
    design_day: {mean_c: 6, swing_k: 8, snap_drop_k: 10, snap_start_hour: 6, snap_hours: 48}
    hours: 96 # with two milder days, in which homes can recover from a cap

state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24

setback:
  drop_k: 2
  start_hour: 29 # 05:00 to 09:00 on the coldest morning
  event_hours: 4

decentralized:
  look_ahead_hours: 2
  replan_hours: 1
  comfort_band_k: 1

coldest_first: {}

frontier:
  max_shortfall_k: [2, 3]

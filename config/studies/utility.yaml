# What a gas utility could do in a three-day cold snap, with lived-in homes. It needs no network.
houses:
  generate: {count: 500, seed: 1, stock: lived-in}

weather:
  cold-snap:
    # Down to about −26 °C on the second morning.
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 14, snap_start_hour: 6, snap_hours: 48}
    hours: 72

# Real furnaces run for some minutes at a time, and heavy houses need no finer steps.
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24

# The homes' mass is the least known of their figures.
mass_factor: [1, 0.5, 2]

# Homes that already turn themselves down this far are left alone.
exempt_below_c: 16

forecast_error: [none, medium]
forecast_seed: 1

setback:
  drop_k: 2
  start_hour: 28 # from 04:00 on the coldest morning
  event_hours: 5
  stagger_hours: [0, 3]

# Planned offsets for 8 groups of thermostats: at most 4 °F down and 2 °F up, in whole degrees.
set_points:
  max_drop_k: 2.22
  max_preheat_k: 1.11

decentralized:
  look_ahead_hours: 3
  replan_hours: 1
  comfort_band_k: [1, 2]

centralized:
  look_ahead_hours: 3
  peak_fraction: 0.7
  objective: fair
  gap: 0.02

coldest_first:
  preheat_k: [0, 2]

days_ahead: {}

frontier:
  max_shortfall_k: [2, 3, 4]
  max_rise_k: 2
  controllers: [set_points, coldest_first, days_ahead]

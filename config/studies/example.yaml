# A first study: made-up homes on a mild day and in a cold snap. It needs no network.
houses:
  generate: {count: 140, seed: 1, stock: lived-in}

weather:
  mild-day:
    design_day: {mean_c: 3, swing_k: 6}
    hours: 36
  cold-snap:
    design_day: {mean_c: -10, swing_k: 6, snap_drop_k: 8, snap_start_hour: 0, snap_hours: 18}
    hours: 48 # with a milder second day, in which homes recover

# Real furnaces run for some minutes at a time, and homes are already in their daily rhythm.
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24

# Homes that already turn themselves down this far are left alone.
exempt_below_c: 16

setback:
  drop_k: 2
  start_hour: 5
  event_hours: 4

# Planned offsets for 8 groups of thermostats: at most 2 °F down or up, in whole degrees.
set_points:
  weather: [cold-snap]
  max_drop_k: 1.11
  max_preheat_k: 1.11

decentralized:
  look_ahead_hours: 2
  comfort_band_k: [1, 2]

centralized:
  weather: [cold-snap]
  look_ahead_hours: 2
  peak_fraction: 0.8
  gap: 0.02

coldest_first:
  weather: [cold-snap]
  preheat_k: 2

# The rule's deepest cap that leaves no home more than this much colder than it would be.
frontier:
  max_shortfall_k: [2, 3]
  controllers: coldest_first

# A tariff, a staggered setback and a cap, with and without people who turn the heat back up.
# It needs no network. The overrides, the incentive and the values of relief are assumptions.
houses:
  generate: {count: 280, seed: 1, stock: lived-in}

weather:
  cold-snap:
    # Two whole gas days, of which the first ends on the coldest morning.
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 14, snap_start_hour: 18, snap_hours: 24}
    hours: 57

state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
exempt_below_c: 16

overrides: {tolerance_k: 3, spread_k: 1, patience_hours: 0.5}

setback:
  drop_k: 2
  start_hour: 28
  event_hours: 5
  stagger_hours: 3

decentralized:
  look_ahead_hours: 6
  replan_hours: 2
  comfort_band_k: 2
  tariff:
    flat: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    morning: [1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    from-the-cap:
      prices_of: cold-snap_centralized_3h_gamma0.7_fair_exempt16C_deadband1K_warmup24h
      surcharge: 0.2

centralized:
  look_ahead_hours: 3
  peak_fraction: 0.7
  gap: 0.02

coldest_first:
  peak_fraction: 0.7

frontier:
  max_shortfall_k: 3
  controllers: coldest_first

report:
  incentive_per_home: 5
  peak_hour_value_per_therm: 30
  peak_day_value_per_therm: 3

houses: {generate: {count: 8, seed: 2, stock: lived-in}}
weather:
  snap:
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 10, snap_start_hour: 0, snap_hours: 14}
    hours: 36
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
exempt_below_c: 16
forecast_error: low
setback: {drop_k: 1, start_hour: 5, event_hours: 3, stagger_hours: 2, preheat_k: 1}
decentralized:
  look_ahead_hours: 2
  comfort_band_k: 1
  tariff: {morning: [1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]}
centralized: {look_ahead_hours: 1, peak_fraction: 0.9, gap: 0.05}
coldest_first: {preheat_k: [0, 2]}
days_ahead: {}
frontier: {max_shortfall_k: 3, controllers: [coldest_first, days_ahead]}
audit: {windows: 1}
report: {incentive_per_home: 5, peak_hour_value_per_therm: 30}

houses: {generate: {count: 16, seed: [1, 2], stock: lived-in}}
weather:
  snap:
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 10, snap_start_hour: 0, snap_hours: 14}
    hours: 36
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
exempt_below_c: 16
mass_factor: [1, 0.5]
participation: 0.9
overrides: {tolerance_k: 3, spread_k: 0.5}
coldest_first: {}
frontier: {max_shortfall_k: 3}

houses: {resstock: {file: data/resstock.csv, count: 12, oversizing: 2}}
weather:
  snap:
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 10, snap_start_hour: 0, snap_hours: 14}
    hours: 36
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
coldest_first: {}
frontier: {max_shortfall_k: 3}

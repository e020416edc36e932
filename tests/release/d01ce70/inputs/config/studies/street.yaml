houses: {generate: {count: 12, seed: 1, stock: lived-in}}
weather:
  snap:
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 10, snap_start_hour: 0, snap_hours: 14}
    hours: 36
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
exempt_below_c: 16
network: {nodes: data/nodes.csv, pipes: data/pipes.csv, minimum_pressure_mbar: 25}
supply: {hourly_limit_therms: 5, gas_day_limit_therms: 90}
coldest_first: {keep_pressure: true, cap_for_pressure: true}

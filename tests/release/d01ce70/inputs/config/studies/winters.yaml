houses: {generate: {count: 12, seed: 1, stock: lived-in}}
weather:
  past: {file: data/winters.csv.gz, winters: {from: 2021, until: 2022}, timezone: UTC-6, hours: 96}
state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
exempt_below_c: 16
coldest_first: {}
frontier: {max_shortfall_k: 3}

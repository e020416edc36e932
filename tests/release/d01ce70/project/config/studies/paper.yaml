# Hu, Sundar, Srinivasan and Bent, on the authors' data. See docs/paper.md.
houses:
  url: https://raw.githubusercontent.com/kaarthiksundar/ng-dr-data/f1771a6f89ae3b2b9a35e7f6575856cc556ef417/house_data_140.csv
  sha256: ecceb1228c7b8a9ef2c40665642075ace0d8f0ca32ae497cd6bb4f8cdc931069

weather:
  typical-day:
    url: https://raw.githubusercontent.com/kaarthiksundar/ng-dr-data/f1771a6f89ae3b2b9a35e7f6575856cc556ef417/jan-2-chicago-timeseries.csv
    sha256: 954755f531c59d0b506aa2d0f8a5a5659bfcf22caeaa8f8712f8dd73b4086745
    start: 2020-01-02 00:52
    hours: 24
    shift_k: -0.15 # the paper's tables fit 0 °C = 273 K
  polar-vortex:
    url: https://raw.githubusercontent.com/kaarthiksundar/ng-dr-data/f1771a6f89ae3b2b9a35e7f6575856cc556ef417/pv-chicago-6-day-timeseries.csv
    sha256: f9cd5f49fa13abda82af567fd67aa573e6036f0f7a30d7ca416fe50ec54d4dbc
    start: 2019-01-26 12:52
    hours: 24
    shift_k: -0.15

decentralized:
  look_ahead_hours: [1, 3]
  comfort_weight: [0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1]

centralized:
  weather: [polar-vortex]
  look_ahead_hours: [1, 3]
  peak_fraction: [0.85, 0.9, 0.95]
  objective: [mean, max, fair]

report:
  compare_with_paper: true

# The paper's experiment on synthetic houses and weather. It needs no network.
houses:
  generate: {count: 140, seed: 1}

weather:
  mild-day:
    design_day: {mean_c: 3, swing_k: 6}
    hours: 24
  cold-snap:
    design_day: {mean_c: -10, swing_k: 6, snap_drop_k: 8, snap_start_hour: 0, snap_hours: 18}
    hours: 24

# Or the furnaces that all light at the start would set the peak.
warm_up_hours: 3

decentralized:
  look_ahead_hours: [1, 3]
  comfort_weight: [0.65, 0.7, 0.8, 1]

centralized:
  weather: [cold-snap]
  look_ahead_hours: 1
  peak_fraction: 0.85
  objective: [mean, max, fair]

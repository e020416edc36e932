# The worst of the January 2019 polar vortex, as observed at Chicago O'Hare.
# The weather is downloaded from NOAA on the first run; the houses are synthetic.
houses:
  generate: {count: 140, seed: 1, stock: realistic}

weather:
  polar-vortex:
    station: ORD
    start: 2019-01-29 00:00
    timezone: America/Chicago
    hours: 72

deadband_k: 1
warm_up_hours: 12

decentralized:
  look_ahead_hours: 1
  comfort_band_k: [1, 2]

centralized:
  look_ahead_hours: 1
  peak_fraction: [0.85]
  objective: fair

# From today's forecast to results/tomorrow/dispatch.csv: offsets to send to smart thermostats.
# It downloads the National Weather Service's forecast. For a newer one, delete
# results/tomorrow/forecasts and run it again.
houses:
  generate: {count: 1000, seed: 1, stock: lived-in}

weather:
  forecast:
    forecast: {latitude: 41.98, longitude: -87.90} # Chicago O'Hare
    timezone: America/Chicago
    hours: 48

state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24

# The homes' mass is the least known of their figures, so one plan is made for all three.
mass_factor: [1, 0.5, 2]

# Homes that already turn themselves down this far are left alone.
exempt_below_c: 17

# From 4 °F down to 2 °F up, in whole degrees, changed hourly.
set_points:
  max_drop_k: 2.22
  max_preheat_k: 1.11
  groups: 8

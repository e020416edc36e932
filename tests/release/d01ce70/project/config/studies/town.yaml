# A town whose pipes lose pressure in a cold snap: a cap on the total against control by place.
# The network is pandapipes' example of Schutterwald (BSD-3-Clause, Fraunhofer IEE and University
# of Kassel; Kisse et al., Energies 13, 4052, 2020). It is not a utility's as-built model, and the
# homes and the weather are made up.
houses:
  generate: {count: 1506, seed: 1, stock: lived-in}

network:
  url: https://raw.githubusercontent.com/e2nIEE/pandapipes/5b52494e3f3d1ca29d6cdb89eb8653f449f41d43/src/pandapipes/networks/network_files/gas_net_schutterwald_1bar.json
  sha256: acf436c5b2a9aef4c5226ef8ea1f947cd10083978a682b10222fdbc017084ca6
  # The town is short of pressure from upstream. At its own 1 bar, these homes lose none.
  supply_pressure_bar: 0.65
  minimum_pressure_bar: 0.5

weather:
  cold-snap:
    design_day: {mean_c: -8, swing_k: 8, snap_drop_k: 14, snap_start_hour: 6, snap_hours: 48}
    hours: 72

state_step_s: 300
control_step_s: 600
deadband_k: 1
warm_up_hours: 24
exempt_below_c: 16

coldest_first:
  keep_pressure: true
  cap_for_pressure: true

centralized:
  look_ahead_hours: 3
  keep_pressure: true
  objective: [fair, mean]
  gap: 0.02

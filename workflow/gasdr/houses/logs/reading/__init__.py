"""From a table or folder of thermostat logs to each home's series on an even grid of time."""

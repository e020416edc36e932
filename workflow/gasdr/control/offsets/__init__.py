"""Programmes made of offsets from the occupants' own set points, sent to groups of thermostats."""

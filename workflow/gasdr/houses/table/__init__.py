"""A user's table of houses."""

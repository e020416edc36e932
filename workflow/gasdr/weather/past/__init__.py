"""The weather in which a meter ran or bills were run up: daily or hourly, and of any length."""

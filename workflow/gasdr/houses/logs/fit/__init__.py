"""The fit of a house to each log, and the pooling of the fits. See docs/logs.md."""

"""The one reader of times in users' files. Start from `table` or `intervals`."""

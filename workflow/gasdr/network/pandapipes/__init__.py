"""Networks saved by pandapipes, read as plain data: no module that a file names is imported."""

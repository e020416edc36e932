"""One file for each controller, and nothing else."""

"""Runs into batches and pools, and what those ask of a scheduler."""

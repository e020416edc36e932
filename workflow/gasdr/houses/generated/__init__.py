"""Seeded stocks of made-up houses."""

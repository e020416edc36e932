"""Homes fitted to their gas bills."""

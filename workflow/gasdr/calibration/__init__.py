"""Adjusts a study's houses so that their baseline matches a gas meter, and judges the match."""

"""A house's equations (`house.py`), the one simulator that steps them, and pipes' pressures."""

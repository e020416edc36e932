"""Controllers, which propose furnace schedules, and what they share.

A controller is one module here, named as in a study file, whose `CONTROLLER` is a subclass of
`Controller`. Its section of the study file, its runs' names and its columns follow from that class.
"""

from importlib import import_module

from gasdr.control.controller import Controller

# By name, so that a job imports, and is redone for, only the code that it uses.
CONTROLLERS = (
    "baseline",
    "setback",
    "decentralized",
    "centralized",
    "coldest_first",
    "days_ahead",
)


def controller_class(name: str) -> type[Controller]:
    return import_module(f"gasdr.control.controllers.{name}").CONTROLLER

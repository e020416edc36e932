"""Controllers, which propose furnace schedules, and what they share.

A controller is one module, named as in a study file, whose `CONTROLLER` is a subclass of
`Controller`. Its section of the study file, its runs' names and its columns follow from that class.
gasdr's own are in `controllers/` here, and a project's are in that project's `controllers/`.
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
    "set_points",
)


def controller_class(name: str) -> type[Controller]:
    """One of `CONTROLLERS`, or else the project's controller of that name."""
    if name in CONTROLLERS:
        return import_module(f"gasdr.control.controllers.{name}").CONTROLLER
    from gasdr.control.project import project_controller  # most studies have none

    return project_controller(name)

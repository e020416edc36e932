"""The paper's MILPs in Pyomo, with temperatures as deviations from the set point."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from gasdr.physics.fleet import Fleet
from gasdr.solvers.problems import CappedProblem, OwnProblem, Window


def _houses(window: Window, uncounted_steps: int = 0) -> pyo.ConcreteModel:
    """What both models share: the dynamics of air and mass, and each house's largest deviation."""
    fleet, timeline, start = window.fleet, window.timeline, window.start
    outdoor = timeline.outdoor.ravel().tolist()
    drivers = timeline.drivers.reshape(-1, len(outdoor)).T.tolist()  # [instant, weather term]
    substeps = timeline.outdoor.shape[1]
    aim = window.trace(np.zeros((fleet.size, window.steps), bool)).aim.reshape(fleet.size, -1)
    cold_aim = aim + window.margins.reshape(-1, len(outdoor))
    houses: list[Any] = [Fleet(*row) for row in zip(*(c.tolist() for c in fleet), strict=True)]
    model = pyo.ConcreteModel()
    model.houses = pyo.RangeSet(0, fleet.size - 1)
    model.two_node_houses = pyo.Set(initialize=np.flatnonzero(fleet.two_node).tolist())
    model.control_steps = pyo.RangeSet(0, window.steps - 1)
    model.instants = pyo.RangeSet(1, len(outdoor))  # (0, T]: the initial instant is given
    model.counted = pyo.Set(initialize=range(uncounted_steps * substeps + 1, len(outdoor) + 1))

    model.on = pyo.Var(model.houses, model.control_steps, domain=pyo.Binary)
    model.temperature = pyo.Var(model.houses, model.instants)
    model.mass = pyo.Var(model.two_node_houses, model.instants)
    model.deviation = pyo.Var(model.houses, domain=pyo.NonNegativeReals)

    def air_before(h: int, k: int) -> Any:
        return model.temperature[h, k - 1] if k > 1 else float(start.air[h])

    def mass_before(h: int, k: int) -> Any:
        return model.mass[h, k - 1] if k > 1 else float(start.mass[h])

    # Variables on the left and numbers on the right, which Pyomo hands over much faster.
    @model.Constraint(model.houses, model.instants)
    def dynamics(m: pyo.ConcreteModel, h: int, k: int) -> object:
        house = houses[h]
        on = m.on[h, (k - 1) // substeps]
        left = m.temperature[h, k] - (house.decay - house.exchange) * air_before(h, k)
        left -= house.heat * on
        if house.exchange:
            left -= house.exchange * mass_before(h, k)
        right = (1 - house.decay) * (outdoor[k - 1] - house.set_point) + house.gain
        for coefficient, driver in zip(house.term_heat, drivers[k - 1], strict=False):
            right += coefficient * driver
        return left == right

    @model.Constraint(model.two_node_houses, model.instants)
    def mass_dynamics(m: pyo.ConcreteModel, h: int, k: int) -> object:
        soak = houses[h].soak
        return m.mass[h, k] - (1 - soak) * mass_before(h, k) - soak * air_before(h, k) == 0

    @model.Constraint(model.houses, model.counted)
    def not_colder(m: pyo.ConcreteModel, h: int, k: int) -> object:
        return m.temperature[h, k] + m.deviation[h] >= float(cold_aim[h, k - 1])

    @model.Constraint(model.houses, model.counted)
    def not_warmer(m: pyo.ConcreteModel, h: int, k: int) -> object:
        return m.temperature[h, k] - m.deviation[h] <= float(aim[h, k - 1])

    return model


def own_model(problem: OwnProblem) -> pyo.ConcreteModel:
    """Type 1, for a problem of one house. Its objectives are `weighted` and `largest`."""
    forced_steps, lit = (int(values[0]) for values in problem.forced)
    model = _houses(problem.window, forced_steps)
    for t in range(forced_steps):
        model.on[0, t].bounds = (lit, lit)
    # Branching on the number of steps at each price is far quicker than on single steps.
    factors = np.unique(problem.tariff).tolist()
    model.steps_on = pyo.Var(range(len(factors)), domain=pyo.NonNegativeIntegers)

    @model.Constraint(range(len(factors)))
    def gas(m: pyo.ConcreteModel, i: int) -> object:
        steps = np.flatnonzero(problem.tariff == factors[i]).tolist()
        return m.steps_on[i] == pyo.quicksum(m.on[0, t] for t in steps)

    weight, price = float(problem.weight[0]), float(problem.price[0])
    cost = pyo.quicksum(price * factor * model.steps_on[i] for i, factor in enumerate(factors))
    model.weighted = pyo.Objective(expr=weight * model.deviation[0] + cost)
    model.largest = pyo.Objective(expr=model.deviation[0])
    return model


def capped_model(problem: CappedProblem) -> pyo.ConcreteModel:
    """Type 2. Its objectives are `mean` and `largest`."""
    model, fleet = _houses(problem.window), problem.window.fleet
    caps, loads = problem.caps, problem.loads

    @model.Constraint(range(len(caps)), model.control_steps)
    def peak_shaving(m: pyo.ConcreteModel, limit: int, t: int) -> object:
        if caps[limit, t] == np.inf or not loads[limit].any():
            return pyo.Constraint.Skip
        # Flows in kg/s are as small as a solver's tolerances; in these units they are about 1000.
        unit = float(loads[limit].mean()) / 1000
        flow = pyo.quicksum(float(loads[limit, h]) / unit * m.on[h, t] for h in m.houses)
        return flow <= float(caps[limit, t]) / unit

    model.worst = pyo.Var(domain=pyo.NonNegativeReals)

    @model.Constraint(model.houses)
    def within_worst(m: pyo.ConcreteModel, h: int) -> object:
        return m.deviation[h] <= m.worst

    model.mean = pyo.Objective(expr=pyo.quicksum(model.deviation.values()) / fleet.size)
    model.largest = pyo.Objective(expr=model.worst)
    return model

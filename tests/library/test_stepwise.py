"""The short cuts of stepping through a run give exactly what the plain ways do."""

import numpy as np
import pytest

from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import Reach, State, simulate
from gasdr.physics.thermostat import advance_and_look, look
from gasdr.physics.timeline import Timeline
from gasdr.solvers.priority import light_by_need


def test_advancing_and_looking_at_once_is_the_simulator_and_then_a_look():
    random, ones, steps = np.random.default_rng(0), np.ones(20), 30
    fleet = Fleet.build(
        decay=random.uniform(0.97, 0.99, 20),
        heat=ones,
        set_point=293 * ones,
        burn_rate=5e-5 * ones,
        exchange=random.choice([0, 0.02], 20),
        soak=0.01 * ones,
        term_heat=random.uniform(0, 0.1, (20, 1)),
        night_drop=2 * ones,
        night_from=22 * ones,
        night_until=6 * ones,
        tolerance=2 * ones,
        override_steps=3 * ones,
    )
    timeline = Timeline.of(random.uniform(260, 275, (steps, 3)), 900, 3.0)
    start, on = State.at(random.normal(size=20)), random.random((steps, 20)) < 0.3
    state, reach, overridden = start, Reach.at_start(20), False
    for t, lit in enumerate(on):
        after, outlook = advance_and_look(fleet, state, timeline, t, lit, 1, reach)
        course, state = simulate(fleet, start, timeline.part(0, t + 1), on[: t + 1].T)
        assert np.array_equal(after, state)
        assert np.array_equal(reach, [getattr(course, name) for name in Reach._fields])
        if t + 1 < steps:
            assert np.array_equal(outlook, look(fleet, state, timeline, t + 1, 1))
        overridden |= state.overriding_for.any()
    assert overridden


@pytest.mark.parametrize("limits", [1, 3])
@pytest.mark.parametrize("houses", [0, 1, 2, 7, 500])
def test_lighting_by_need_is_sorting_and_then_trying_each_in_turn(houses, limits):
    random = np.random.default_rng(houses)
    for trial in range(60):
        asking, lit = random.random(houses) < 0.8, np.zeros(houses, bool)
        # Half the trials have ties, which keep the houses' order.
        need = random.choice([0, 1, 2, -np.inf], houses) if trial % 2 else random.random(houses)
        loads = random.integers(-(limits > 1), 9, (limits, houses)) * 1.0
        room = random.integers(-2, 5 * houses + 2, limits) * 1.0
        expected, left = [], room.copy()
        for house in np.argsort(-need, kind="stable"):
            if asking[house] and (loads[:, house] <= np.maximum(left, 0)).all():
                expected.append(house)
                left -= loads[:, house]
        light_by_need(asking, need, loads, room, lit)
        assert np.flatnonzero(lit).tolist() == sorted(expected)
        assert room.tolist() == left.tolist()

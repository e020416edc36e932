"""The short cuts of stepping through a run give exactly what the plain ways do."""

import numpy as np

from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import Reach, State, simulate
from gasdr.physics.thermostat import advance_and_look, look
from gasdr.physics.timeline import Timeline
from gasdr.solvers.priority import by_need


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
    state, overridden = State.at(random.normal(size=20)), False
    for t, lit in enumerate(random.random((steps, 20)) < 0.3):
        reach, after, outlook = advance_and_look(fleet, state, timeline, t, lit, 1)
        course, state = simulate(fleet, state, timeline.part(t, t + 1), lit[:, None])
        assert np.array_equal(after, state)
        assert np.array_equal(reach, [getattr(course, name) for name in Reach._fields])
        if t + 1 < steps:
            assert np.array_equal(outlook, look(fleet, state, timeline, t + 1, 1))
        overridden |= state.overriding_for.any()
    assert overridden


def test_houses_of_equal_need_keep_their_order():
    random = np.random.default_rng(0)
    asking = random.random(500) < 0.8
    for need in (random.random(500), random.integers(0, 5, 500) * 1.0):
        expected = sorted(np.flatnonzero(asking), key=lambda house, need=need: -need[house])
        assert by_need(asking, need).tolist() == expected

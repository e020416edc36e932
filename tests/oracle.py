"""Random windows, and their optima by brute force, with no code of the solvers or the simulator."""

import itertools

import numpy as np
from hypothesis import strategies as st

from gasdr.physics.fleet import Fleet
from gasdr.physics.simulator import State
from gasdr.physics.timeline import Timeline
from gasdr.solvers.problems import Window


def above_aim(window, row, schedules):
    """[schedule, control step, state step in it], by Euler's equations in kelvin."""
    schedules, timeline = np.atleast_2d(schedules), window.timeline
    house = {name: values[row] for name, values in window.fleet._asdict().items()}
    air, mass, ideal, ideal_mass = (house["set_point"] + each[row] for each in window.start[:4])
    lived_in = any(house[key].any() for key in ("exchange", "gain", "term_heat", "night_drop"))
    above = np.empty((len(schedules), *timeline.outdoor.shape))

    def unheated(air, mass, step):
        air_gain = (1 - house["decay"]) * (timeline.outdoor[step] - air)
        air_gain += house["exchange"] * (mass - air) + house["gain"]
        air_gain += house["term_heat"] @ timeline.drivers[: house["term_heat"].size, *step]
        return air + air_gain, mass + house["soak"] * (air - mass)

    for t, j in np.ndindex(timeline.outdoor.shape):
        air, mass = unheated(air, mass, (t, j))
        air = air + house["heat"] * schedules[:, t]
        since, until = (
            (hour - house["night_from"]) % 24 for hour in (timeline.hour[t], house["night_until"])
        )
        wanted = house["set_point"] - house["night_drop"] * (since < until)
        ideal, ideal_mass = unheated(ideal, ideal_mass, (t, j))
        ideal += np.clip(wanted - ideal, 0, house["heat"])
        above[:, t, j] = air - (ideal if lived_in else house["set_point"])
    return above


def deviations(window, row, schedules, after=0):
    """The largest deviation of each schedule, from control step `after` on."""
    above = above_aim(window, row, schedules)
    margin = 0 if window.margin is None else window.margin[row]
    return np.maximum(above, margin - above)[:, after:].max(axis=(1, 2), initial=0)


def banded_choices(window, band):
    """For one house: the schedules that go straight back to the band, and their deviations."""
    schedules, start = all_schedules(window.steps), window.start
    outside = start.air[0] - start.reference_air[0] * (window.fleet.night_drop[0] > 0)
    steps = 0
    if abs(outside) > band + 1e-9:
        above = above_aim(window, 0, np.full((1, window.steps), outside < 0))[0, :, -1]
        margin = 0 if window.margin is None else window.margin[0, :, -1]
        back = (margin - above if outside < 0 else above) <= band + 1e-9
        steps = back.argmax() + 1 if back.any() else window.steps
    schedules = schedules[(schedules[:, :steps] == (outside < 0)).all(axis=1)]
    return schedules, deviations(window, 0, schedules, steps)


def all_schedules(steps):
    """In dictionary order, off before on."""
    return np.array(list(itertools.product([False, True], repeat=steps)))


def all_fleet_deviations(problem):
    """[fleet schedule within the cap, house]."""
    window = problem.window
    schedules, houses = all_schedules(window.steps), range(window.fleet.size)
    picks = np.indices([len(schedules)] * len(houses)).reshape(len(houses), -1)
    weights = np.ones((1, len(houses))) if problem.weights is None else problem.weights
    for weight, cap in zip(weights, np.atleast_2d(problem.cap), strict=True):
        flow = sum(weight[h] * window.fleet.burn_rate[h] * schedules[picks[h]] for h in houses)
        picks = picks[:, (flow <= cap * (1 + 1e-12)).all(axis=1)]
    return np.column_stack([deviations(window, h, schedules)[picks[h]] for h in houses])


def plain_window(outdoor, step_s=180, **fields):
    fleet = Fleet.build(**{name: np.atleast_1d(np.array(v, float)) for name, v in fields.items()})
    return Window(fleet, State.at(fleet.initial), Timeline.of(outdoor, step_s))


def lived_in_window(seed, houses, steps, two_nodes=True, margin=False):
    """Ten-minute steps, in homes with setbacks and free heat that span the measured ones."""
    random = np.random.default_rng(seed)

    def draw(low, high):
        return random.uniform(low, high, houses)

    loss, share = 300 / (3600 * draw(8, 25)), draw(0.1, 0.65)
    exchange = loss * draw(1.3, 9) * two_nodes
    fleet = Fleet.build(
        decay=1 - loss,
        heat=loss * draw(40, 110),
        set_point=draw(292, 296),
        burn_rate=draw(2e-4, 6e-4),
        exchange=exchange,
        soak=exchange * share / (1 - share),
        gain=loss * draw(2, 5),
        term_heat=(loss * draw(0, 8))[:, None],  # the usual sun
        night_drop=draw(0.1, 4),
        night_from=draw(20, 28).round() % 24,
        night_until=draw(5, 9).round(),
    )
    ideal, ideal_mass = draw(-1, 0), draw(-1, 0)
    air, mass = ideal + draw(-1.5, 1), ideal_mass + draw(-1, 0.5)
    start = State.at(air)._replace(mass=mass, reference_air=ideal, reference_mass=ideal_mass)
    outdoor = random.uniform(250, 275) + np.cumsum(random.normal(0, 0.2, 2 * steps))
    timeline = Timeline.of(outdoor.reshape(steps, 2), 600, float(random.integers(24)))
    growing = np.linspace(0, 1, 2 * steps).reshape(steps, 2) * draw(0, 0.6)[:, None, None]
    return Window(fleet, start, timeline, growing if margin else None)


def random_window(seed, houses, steps, substeps, mass="light", rates="common", weather="cold"):
    random = np.random.default_rng(seed)
    step_s = random.choice([30, 60, 120, 300])
    hours = random.uniform(*{"light": (0.4, 2), "heavy": (8, 60)}[mass], houses)
    loss = step_s / (3600 * hours)
    # What the furnace can hold above outdoors: from far too little to far too much.
    lift = np.exp(random.uniform(np.log(15), np.log(200), houses))
    burn_rate = random.uniform(3e-5, 12e-5, houses)
    if rates == "common":
        burn_rate = np.round(burn_rate / 3e-5) * 3e-5
    start = random.normal(0, random.choice([0.3, 3]), houses)
    set_point = random.uniform(291, 296, houses)
    fleet = Fleet.build(
        decay=1 - loss, heat=loss * lift, set_point=set_point, initial=start, burn_rate=burn_rate
    )
    if rates == "identical":
        fleet = fleet.take(np.zeros(houses, int))
    mean = random.uniform(*{"cold": (243, 280), "mild": (288, 300)}[weather])
    outdoor = mean + np.cumsum(random.normal(0, 0.3, steps * substeps))
    return Window(
        fleet, State.at(fleet.initial), Timeline.of(outdoor.reshape(steps, substeps), 180)
    )


def windows(houses, steps):
    return st.builds(
        random_window,
        seed=st.integers(0, 2**32),
        houses=houses,
        steps=steps,
        substeps=st.integers(1, 4),
        mass=st.sampled_from(["light", "heavy"]),
        rates=st.sampled_from(["common", "any", "identical"]),
        weather=st.sampled_from(["cold", "cold", "cold", "mild"]),
    )

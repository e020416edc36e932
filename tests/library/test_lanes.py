"""Blocks of lanes against single numbers, and the Schur complement against dense algebra."""

import inspect

import numpy as np
import pytest

from gasdr.base.compiled import kernel
from gasdr.base.lanes import LANES, in_lanes, lane_max, max_across, padded, sum_across
from gasdr.solvers.relaxed.price_response import price_response
from gasdr.solvers.relaxed.riccati import factorise
from gasdr.solvers.relaxed.shared_supply import SharedSupply


@kernel
def mix(one, other, out):
    one, other, out = in_lanes((one, other, out))
    total = largest = 0.0
    for row in range(len(out)):
        for block in range(out.shape[1]):
            out[row, block] = 1 - one[row, block] * other[block] + one[row, block] / 3.0
            out[row, block] *= other[block]
            total, largest = total + out[row, block], lane_max(largest, out[row, block])
    return sum_across(total), max_across(largest)


def test_each_lane_has_the_digits_of_a_single_number_compiled_or_not():
    random = np.random.default_rng(1)
    # An odd offset, so that no block is aligned in memory.
    one, other = random.normal(size=3 * 24 + 1)[1:].reshape(3, 24), random.normal(size=24)
    expected, found = (1 - one * other + one / 3.0) * other, []
    for function in (mix, inspect.unwrap(mix)):
        found.append(function(one, other, out := np.empty((3, 24))))
        assert (out == expected).all()
    assert found[0] == found[1] == (pytest.approx(expected.sum()), expected.max())


def test_padding_fills_the_last_block_and_keeps_the_rest():
    assert padded(np.array([[1.0, 2.0]])).tolist() == [[1] + [2] * (LANES - 1)]
    assert padded(np.array([1.0, 2.0]), 0.0).tolist() == [1, 2] + [0] * (LANES - 2)
    assert padded(np.arange(2.0 * LANES)).tolist() == list(range(2 * LANES))


def dense_hessian(step, rows, weight):
    """Of one house's burns, from each burn's effect on every row."""
    steps, effects = len(weight), []
    for burn in np.eye(steps):
        state, values = np.zeros(2), []
        for t in range(steps):
            values.append(rows @ [*state, burn[t]])
            state = step @ [*state, burn[t]]
        effects.append(np.ravel(values))
    return np.array(effects) * weight.ravel() @ np.transpose(effects)


@pytest.mark.parametrize("periods", [1, 8, 19])
def test_the_response_to_prices_is_that_of_the_dense_inverse(periods):
    random, houses, steps = np.random.default_rng(periods), 11, 23
    step, rows = random.uniform(0, 0.5, (2, 2, 3, houses))
    weight, rate = random.uniform(0.1, 2, (steps, 2, houses)), random.uniform(0.5, 1, houses)
    # Periods overlap and come in no order, and some steps are in none.
    shares = random.uniform(size=(steps, periods)) * (random.uniform(size=(steps, periods)) < 0.2)
    supply = SharedSupply.of(rate, shares, np.ones(periods), 1)
    gain = padded(np.empty((steps, 3, houses)))
    factorise(padded(step), padded(rows), padded(weight), gain)

    expected = np.diag(supply.slack / supply.price)
    for h in range(houses):
        hessian = dense_hessian(step[..., h], rows[..., h], weight[..., h])
        expected += rate[h] ** 2 * shares.T @ np.linalg.solve(hessian, shares)
    found = price_response(supply, padded(step), gain)
    np.testing.assert_allclose(np.triu(found), np.triu(expected), atol=1e-10)

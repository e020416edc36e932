"""A handful of one-node houses, by branching on the band that each may use.

Whether given bands can all be held is settled exactly, by a search through the steps' valid on/off
patterns, which have a bit for each house. Prices on each house and step rule out most bands first.
"""

import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from gasdr.base.compiled import kernel
from gasdr.solvers.decomposition.instance import Instance, deviations_of
from gasdr.solvers.decomposition.master import PatternMaster
from gasdr.solvers.decomposition.pricing import Goal, best_response
from gasdr.solvers.exact.band_search import RESOLUTION_K
from gasdr.solvers.problems import OPTIMAL_WITHIN

_HELD, _REFUTED, _UNDECIDED = range(3)
# Work is counted in looks at a pattern or a dead end: for a stage, and for one set of bands.
_WORK, _WORK_COMMON_BAND, _WORK_OWN_BANDS = 3e8, 3e7, 3e5
_WORK_PER_SEARCH = 3e4
# Column generation ends at so many rounds, or on/off decisions over all rounds.
_PRICE_ROUNDS, _PRICED_DECISIONS = 100, 15_000
_SMOOTHING = 0.5
# Share of the mean deviation that a house's priced bound may lose, at the finest.
_PRECISION = 0.001


@kernel
def _remove_matching(patterns: np.ndarray, left: int, fixed: int, lit: int) -> tuple[int, int, int]:
    """Of the first `left` patterns, move back those that match `lit` in the bits `fixed`.

    Returns how many are left, and the houses that are off, and on, in any that was removed.
    """
    kept = off = on = 0
    for i in range(left):
        if patterns[i] & fixed == lit:
            off, on = off | ~patterns[i], on | patterns[i]
        else:
            patterns[kept], patterns[i] = patterns[i], patterns[kept]
            kept += 1
    return kept, off, on


@kernel
def _keep_in_band(
    allowed: np.ndarray, y: np.ndarray, patterns: np.ndarray, left: int, box: np.ndarray
) -> int:
    """Remove the patterns that leave a band at once, and write the `box` in which they all do."""
    first, end = 0, y.size
    for h in range(y.size):
        box[h, 0], box[h, 1] = -np.inf, np.inf
        off, on = allowed[h, 0], allowed[h, 1]
        if not (off[0] <= y[h] <= off[1] or on[0] <= y[h] <= on[1]):
            first, end = h, h + 1  # this house is reason enough
    for lit in range(2):
        for h in range(first, end):
            low, high, before = allowed[h, lit, 0], allowed[h, lit, 1], left
            if not low <= y[h] <= high:
                left = _remove_matching(patterns, left, 1 << h, lit << h)[0]
            if left < before and y[h] < low:
                box[h, 1] = min(box[h, 1], low)
            elif left < before:
                box[h, 0] = max(box[h, 0], high)
    return left


@kernel
def _add_dead_end(box: np.ndarray, y: np.ndarray, dead_ends: np.ndarray, known: int) -> int:
    """Add `box`, which holds `y` but for rounding, in place of the dead ends within it."""
    kept = 0
    for h in range(y.size):
        dead_ends[known, h, 0], dead_ends[known, h, 1] = min(box[h, 0], y[h]), max(box[h, 1], y[h])
    for i in range(known + 1):
        stays = i == known
        for h in range(y.size):
            stays = stays or dead_ends[i, h, 0] < box[h, 0] or dead_ends[i, h, 1] > box[h, 1]
        for h in range(y.size if stays and kept < i else 0):
            dead_ends[kept, h, 0], dead_ends[kept, h, 1] = dead_ends[i, h, 0], dead_ends[i, h, 1]
        kept += stays
    return kept


@kernel
def _search_patterns(
    allowed: np.ndarray,
    kept: np.ndarray,
    gained: np.ndarray,
    patterns: np.ndarray,
    valid: np.ndarray,
    work: float,
    on: np.ndarray,
) -> tuple[int, int]:
    """Depth first through the steps, for a schedule `on`. Returns the outcome and the work spent.

    A state is each furnace's share `y` of its house's temperature, and `allowed[step, house, lit]`
    is the range of it that keeps the band. When every pattern fails, the reasons hold in a whole
    box of states, which is remembered as a dead end.
    """
    houses, steps = on.shape
    # Adding a dead end costs a look at each known one, so the work runs out before the room.
    dead_ends = np.empty((steps + 1, int(math.sqrt(2 * work)) + 3, houses, 2))
    known, left = np.zeros(steps + 1, np.int64), np.zeros(steps, np.int64)
    y, box = np.zeros((steps + 1, houses)), np.empty((steps, houses, 2))
    t, spent, advanced = 0, 0, True
    while 0 <= t < steps and spent <= work:
        if advanced:
            left[t] = _keep_in_band(allowed[t], y[t], patterns[t], valid[t], box[t])
            spent += valid[t]
        # Newest first. After a retreat, the others have been seen.
        for i in range(known[t + 1] - 1, -1 if advanced else known[t + 1] - 2, -1):
            if not left[t]:
                break
            spent, fixed, lit, before = spent + 1, 0, 0, left[t]
            for h in range(houses):
                low, high, coasted = dead_ends[t + 1, i, h, 0], dead_ends[t + 1, i, h, 1], y[t, h]
                coasted *= kept[h]
                if_off, if_on = low <= coasted <= high, low <= coasted + gained[h] <= high
                if not (if_off or if_on):
                    break
                fixed, lit = fixed | (if_off != if_on) << h, lit | (not if_off) << h
            else:
                left[t], any_off, any_on = _remove_matching(patterns[t], before, fixed, lit)
                spent += before
                for h in range(houses if left[t] < before else 0):
                    low = dead_ends[t + 1, i, h, 0] - gained[h] * (~any_off >> h & 1)
                    high = dead_ends[t + 1, i, h, 1] - gained[h] * (any_on >> h & 1)
                    box[t, h, 0] = max(box[t, h, 0], low / kept[h])
                    box[t, h, 1] = min(box[t, h, 1], high / kept[h])
        advanced = left[t] > 0
        if advanced:
            best, chosen = -np.inf, 0
            for pattern in patterns[t, : left[t]]:
                relief = 0.0  # most for the houses with the fewest burns between them and the cold
                for h in range(houses):
                    if pattern >> h & 1:
                        spare = max((y[t, h] - allowed[t, h, 1, 0]) * kept[h] / gained[h] - 1, -0.2)
                        relief += 1 / ((spare + 0.3) * (spare + 1.3))
                if relief > best:
                    best, chosen = relief, pattern
            for h in range(houses):
                on[h, t] = chosen >> h & 1
                y[t + 1, h] = y[t, h] * kept[h] + gained[h] * on[h, t]
            spent, t = spent + left[t] * houses, t + 1
        else:
            spent, known[t] = spent + known[t], _add_dead_end(box[t], y[t], dead_ends[t], known[t])
            t -= 1
    return _HELD if t == steps else _REFUTED if t < 0 else _UNDECIDED, spent


class JointBands:
    """One stage's search. `on` is the best schedule so far, and `value` its objective."""

    def __init__(
        self,
        instance: Instance,
        goal: Goal,
        on: np.ndarray,
        gap: float,
        effort_factor: float,
        out_of_time: Callable[[], bool],
    ) -> None:
        self.instance, self.goal, self.gap, self.out_of_time = instance, goal, gap, out_of_time
        self.on, self.value = on, self._value(deviations_of(instance, on))
        self.work, self.random = _WORK * effort_factor, np.random.default_rng(0)
        self.lit = np.arange(1 << len(on))[:, None] >> np.arange(len(on)) & 1  # [pattern, house]
        flows = (self.lit[:, :, None] * instance.load).sum(axis=1)
        self.valid = (flows <= instance.cap.T[:, None]).all(axis=2)  # [step, pattern]
        self.patterns = np.argsort(~self.valid, axis=1, kind="stable")

    def _value(self, deviation: np.ndarray) -> float:
        return float(deviation.mean() if self.goal.weight else deviation.max())

    @property
    def aim(self) -> float:
        """The bound that would meet the target gap."""
        return self.value - max(0.99 * self.gap * self.value, OPTIMAL_WITHIN / 2)

    def _spent(self) -> bool:
        return self.work <= 0 or self.out_of_time()

    def _try(self, bands: np.ndarray, work: float) -> tuple[int, np.ndarray]:
        """The outcome and, if the bands are held, the deviations that hold them."""
        instance, substeps = self.instance, self.instance.free.shape[2]
        kept = np.maximum(np.cumprod(np.tile(instance.decay[:, None], substeps), axis=1), 1e-200)
        gained, band = instance.pulse[:, :substeps], bands[:, None, None] + RESOLUTION_K
        courses = np.array([instance.free, instance.free + gained[:, None]])
        low = ((instance.margin - band - courses) / kept[:, None]).max(axis=3)
        high = ((band - courses) / kept[:, None]).min(axis=3)
        allowed, on = np.array([low, high]).T.copy(), self.on.copy()
        maps = kept[:, -1].copy(), gained[:, -1].copy()
        outcome, spent = _search_patterns(
            allowed, *maps, self.patterns, self.valid.sum(axis=1), work, on
        )
        self.work -= spent + _WORK_PER_SEARCH
        deviation = deviations_of(instance, on)
        if outcome == _HELD and self._value(deviation) < self.value:
            self.on, self.value = on, self._value(deviation)
        return outcome, deviation

    def _least_largest(self, bound: float) -> float:
        """Bisect the common band. Returns the new bound."""
        failed = bound
        while failed < self.aim and not self._spent():
            band = min((failed + self.value) / 2, self.aim)
            outcome, _ = self._try(np.full(len(self.on), band), _WORK_COMMON_BAND)
            failed = failed if outcome == _HELD else band
            bound = band if outcome == _REFUTED else bound
        return bound

    def _most_revenue(self, prices: np.ndarray) -> float:
        """The most that valid patterns can pay at `prices[house, step]`."""
        return float(((self.lit * prices.T[:, None]).sum(axis=2) * self.valid).max(axis=1).sum())

    def _house_prices(self, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Better prices by column generation, and each house's least `deviation + prices·on`."""
        houses, on, master = len(self.on), self.on.copy(), PatternMaster(self.lit, self.valid)
        for h, deviation in enumerate(deviations_of(self.instance, on)):
            master.add(h, on[h], deviation)
        best, found, least = -np.inf, (prices, np.zeros(houses)), np.empty(houses)
        unsure = self.value  # answers are rough while the prices are
        for _ in range(min(_PRICE_ROUNDS, _PRICED_DECISIONS // on.size)):
            precision = (max(_PRECISION * self.value, unsure / 20),) * 2
            for h, floor in enumerate(self.instance.floor):
                house = self.instance, h, self.instance.free[h], 1.0, (floor, self.goal.limit)
                deviation, least[h] = best_response(*house, precision, prices[h].copy(), on[h])
                master.add(h, on[h], deviation)
            if (total := least.sum() - self._most_revenue(prices)) > best:
                best, found = total, (prices, least.copy())
            value, duals = master.solve()
            unsure = min(unsure, (value - best) / houses)
            close = unsure <= 2 * _PRECISION * self.value
            if close or best >= self.aim * houses or self.out_of_time():
                break
            prices = _SMOOTHING * found[0] + (1 - _SMOOTHING) * duals
        return found

    def _costs_by_band(self, h: int, cost: np.ndarray, least: float, loss: float) -> np.ndarray:
        """Rows of (low, high, c): house `h` pays at least c if its deviation is in that range."""
        floor, on, rows = self.instance.floor, self.on[h].copy(), []
        band = min(self.goal.limit, len(floor) * self.value - floor.sum() + floor[h])
        while band >= floor[h]:
            house = self.instance, h, self.instance.free[h], 0.0, (band, band)
            deviation, paid = best_response(*house, (loss, loss), cost.copy(), on)
            low = min(deviation, band)
            # Ranges are wider where the house is far from its best.
            low -= max(loss, (low + paid - least) / 10)
            rows.append((max(low, floor[h]), band, paid))
            band = low
        return np.array(rows)

    def _perturb_bands(self, deviation: np.ndarray) -> np.ndarray:
        """A step of a random walk near the best schedule: one band narrows, and others widen."""
        bands, random = deviation.copy(), self.random
        spare = np.maximum(bands - self.instance.floor, RESOLUTION_K)
        h = random.choice(bands.size, p=spare / spare.sum())
        taken = spare[h] * random.random() / (1 << random.integers(5))
        shares = random.random(bands.size) * (random.random(bands.size) < 0.4)
        shares[h], bands[h] = 0, bands[h] - taken
        bands += 1.5 * taken * random.random() * shares / max(shares.sum(), RESOLUTION_K)
        outcome, perturbed = self._try(np.minimum(bands, self.goal.limit), _WORK_OWN_BANDS)
        return perturbed if outcome == _HELD and perturbed.mean() < 1.01 * self.value else deviation

    def _least_mean(self, bound: float, prices: np.ndarray) -> float:
        """Split boxes of deviations, the one of least bound first. Returns the new bound."""
        instance, houses = self.instance, len(self.on)
        prices, least = self._house_prices((instance.load[:, :, None] * prices).sum(axis=1))
        revenue = self._most_revenue(prices)
        bound = max(bound, (least.sum() - revenue) / houses)
        if bound >= self.aim or self._spent():
            return bound
        loss = max(_PRECISION * self.value, (self.value - bound) / 20)
        tables = [self._costs_by_band(h, prices[h], least[h], loss) for h in range(houses)]
        padded = np.full((houses, max(map(len, tables)), 3), np.inf)
        for h, table in enumerate(tables):
            padded[h, : len(table)] = table
        lows, highs, paid = padded.transpose(2, 0, 1).copy()
        boxes: list[tuple[float, int, np.ndarray, np.ndarray, np.ndarray | None]] = []
        order, walk = count(), deviations_of(instance, self.on)

        def add(low: np.ndarray, high: np.ndarray, held: np.ndarray | None) -> None:
            """Cut down to the deviations that could give a mean under the aim."""
            starts, ends = np.maximum(lows, low[:, None]), np.minimum(highs, high[:, None])
            values = np.where(starts <= ends, starts + paid, np.inf)
            priced = (values.min(axis=1).sum() - revenue) / houses
            if priced < self.aim:
                spare = values.min(axis=1)[:, None] + (self.aim - priced) * houses - values
                low = np.where(spare >= 0, starts, np.inf).min(axis=1)
                high = np.minimum(ends, starts + np.maximum(spare, 0)).max(
                    axis=1, where=spare >= 0, initial=0
                )
                high = np.minimum(high, low + (self.aim - low.mean()) * houses)
                heapq.heappush(boxes, (max(priced, low.mean()), -next(order), low, high, held))

        add(instance.floor, np.full(houses, self.goal.limit), None)
        while boxes and boxes[0][0] < self.aim and not self._spent():
            _, _, low, high, held = heapq.heappop(boxes)
            walk = self._perturb_bands(walk)
            if held is None or (held > high + 2 * RESOLUTION_K).any():
                outcome, held = self._try(high, _WORK_OWN_BANDS)
                if outcome == _REFUTED:
                    continue
                held = held if outcome == _HELD else None
            widths = (high if held is None else held) - low
            h = (widths * instance.heat / instance.load.mean(axis=1)).argmax()
            split, middle = np.arange(houses) == h, low + widths / 2
            add(low, np.where(split, middle, high), held)
            add(np.where(split, middle, low), high, held)
        return max(bound, min(boxes[0][0] if boxes else np.inf, self.aim))

    def prove(self, bound: float, prices: np.ndarray) -> float:
        """From a bound and the limits' prices to a better bound, and on the way a better `on`."""
        return self._least_mean(bound, prices) if self.goal.weight else self._least_largest(bound)

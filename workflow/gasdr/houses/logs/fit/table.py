"""The columns of `fits.parquet`, and that table from its batches.

docs/logs.md describes all but these:

- `sample_measured_k` and `sample_predicted_k` are the 72 hours of the report's figure.
- `posterior_centre`, `posterior_own` and `posterior_shared` are the `Posterior` that houses are
  drawn from, flattened.
- `draw_centre` and `draw_covariance` are one home's normal distribution of time constant, air
  share, coupling, lift, gain, sun and delay. The air share is in log-odds, and the time constant,
  coupling and lift are logarithms.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa

from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.coefficients import MEANS, SIZE, SPREADS, Ratios, limited_ratios
from gasdr.houses.logs.fit.pooling import Posterior, pool
from gasdr.houses.logs.reading.homes import LoggedHome

_UNITS = ("_per_m_s", "_per_k", "_k", "_h")
_IN_DRAW_COLUMNS = 7  # `draw_centre` and `draw_covariance` are of the first so many coefficients
_EVIDENCE = ["information", "score", "unmeasured"]  # only batches have these


def interval_names(name: str) -> tuple[str, str]:
    """`lift_k` → `lift_low_k` and `lift_high_k`, so that the unit stays last."""
    unit = next((unit for unit in _UNITS if name.endswith(unit)), "")
    stem = name.removesuffix(unit)
    return f"{stem}_low{unit}", f"{stem}_high{unit}"


def _typed(kind: pa.DataType, names: str) -> list[tuple[str, pa.DataType]]:
    return [(name, kind) for name in names.split()]


_NUMBER, _NUMBERS = pa.float64(), pa.list_(pa.float64())
BATCH = pa.schema(
    [
        ("id", pa.string()),
        ("accepted", pa.bool_()),
        *_typed(pa.string(), "reason caution format"),
        *_typed(_NUMBER, "days_fitted days_judged"),
        *((each, _NUMBER) for name in Ratios._fields for each in (name, *interval_names(name))),
        ("shows_cooling", pa.bool_()),
        *_typed(_NUMBER, "coldest_outdoor_k usual_wind_m_s usual_sun_w_m2"),
        ("habits_from", pa.string()),
        *_typed(_NUMBER, "set_point_k night_drop_k night_from_hour night_until_hour"),
        *_typed(_NUMBER, "error_k error_one_node_k error_persistence_k"),
        *_typed(_NUMBER, "run_time_error_pct run_time_bias_pct"),
        *_typed(_NUMBERS, "run_hours_measured run_hours_predicted"),
        *_typed(_NUMBERS, "sample_measured_k sample_predicted_k"),
        *_typed(_NUMBERS, "draw_centre draw_covariance"),
        *((f"posterior_{name}", _NUMBERS) for name in Posterior._fields),
        *_typed(_NUMBERS, "information score"),
        ("unmeasured", pa.int64()),
    ]
)


def coefficient_columns(posterior: Posterior) -> dict[str, np.ndarray]:
    """The posterior as columns of `fits.parquet`, one row a home. Matrices are flattened."""
    columns: dict[str, np.ndarray] = {}
    best, first = limited_ratios(posterior.centre), slice(_IN_DRAW_COLUMNS)
    for name, *values in zip(Ratios._fields, best, *posterior.intervals(), strict=True):
        columns |= dict(zip((name, *interval_names(name)), values, strict=True))
    arrays = {
        "draw_centre": (MEANS + SPREADS * posterior.centre)[:, first],
        "draw_covariance": (np.outer(SPREADS, SPREADS) * posterior.covariance)[:, first, first],
        **{f"posterior_{name}": values for name, values in posterior._asdict().items()},
    }
    return columns | {name: values.reshape(len(values), -1) for name, values in arrays.items()}


def posterior_of(homes: pd.DataFrame) -> Posterior:
    """The posterior that is stored in these accepted rows of `fits.parquet`."""
    centre, *matrices = (np.stack(homes[f"posterior_{name}"]) for name in Posterior._fields)
    return Posterior(centre, *(each.reshape(len(homes), SIZE, -1) for each in matrices))


def join_fits(batches: Iterable[pa.Table], homes: list[LoggedHome], physics: Physics) -> pa.Table:
    """The batches as one table, pooled, and in the order of the rows in the table of logs.

    Each home's type, furnace and efficiency are added only here, as no fit depends on them.
    `homes` are in the order in which they were fitted.
    """
    fits = pa.concat_tables(batches).replace_schema_metadata()
    fits = fits.set_column(0, "id", pa.array([home.id for home in homes]))
    fits = _pooled(fits, [home.key for home in homes])
    burn_rates = np.array([home.furnace_burn_rate for home in homes])
    given = {
        "type": [home.type for home in homes],
        "furnace_w": burn_rates * physics.higher_heating_value_j_kg,
        "efficiency": np.array([home.efficiency for home in homes]),
    }
    for name, values in given.items():
        fits = fits.append_column(name, pa.array(values, from_pandas=True))
    return fits.take(np.argsort([home.row for home in homes], kind="stable"))


def _pooled(fits: pa.Table, keys: list[str]) -> pa.Table:
    # In the order of their keys, so that neither rows nor batches change a digit.
    rows = sorted(np.flatnonzero(fits["accepted"].to_numpy()).tolist(), key=keys.__getitem__)
    if rows:
        information, *others = (np.stack(fits[name].take(rows).to_numpy()) for name in _EVIDENCE)
        posterior = pool(information.reshape(-1, SIZE, SIZE), *others)
        place = dict(zip(rows, range(len(rows)), strict=True))
        places = pa.array([place.get(row) for row in range(len(fits))], pa.int64())
        for name, values in coefficient_columns(posterior).items():
            column = pa.array(list(values), BATCH.field(name).type).take(places)
            fits = fits.set_column(fits.schema.get_field_index(name), name, column)
    return fits.drop_columns(_EVIDENCE)

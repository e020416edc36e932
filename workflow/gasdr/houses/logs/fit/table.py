"""The columns of `fits.parquet`, and that table from its batches."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.forecasts import Ratios
from gasdr.houses.logs.reading.homes import LoggedHome


def interval_names(name: str) -> tuple[str, str]:
    """`lift_k` → `lift_low_k` and `lift_high_k`, so that the unit stays last."""
    stem, unit = (name[:-2], name[-2:]) if name[-2] == "_" else (name, "")
    return f"{stem}_low{unit}", f"{stem}_high{unit}"


def _typed(kind: pa.DataType, names: str) -> list[tuple[str, pa.DataType]]:
    return [(name, kind) for name in names.split()]


FITTED = pa.schema(
    [
        ("id", pa.string()),
        ("accepted", pa.bool_()),
        *_typed(pa.string(), "reason caution format"),
        *_typed(pa.float64(), "days_fitted days_judged"),
        *(
            (each, pa.float64())
            for name in Ratios._fields
            for each in (name, *interval_names(name))
        ),
        ("habits_from", pa.string()),
        *_typed(pa.float64(), "set_point_k night_drop_k night_from_hour night_until_hour"),
        *_typed(pa.float64(), "error_k error_one_node_k error_persistence_k"),
        *_typed(pa.float64(), "run_time_error_pct run_time_bias_pct"),
        *_typed(pa.list_(pa.float64()), "run_hours_measured run_hours_predicted"),
        *_typed(pa.list_(pa.float64()), "sample_measured_k sample_predicted_k"),
        *_typed(pa.list_(pa.float64()), "draw_centre draw_covariance"),
    ]
)


def join_fits(batches: Iterable[pa.Table], homes: list[LoggedHome], physics: Physics) -> pa.Table:
    """In the order of rows, with what is given of each home and decides no fit.

    `homes` are in the order in which they were fitted.
    """
    fits = pa.concat_tables(batches).replace_schema_metadata()
    fits = fits.set_column(0, "id", pa.array([home.id for home in homes]))
    burn_rates = np.array([home.furnace_burn_rate for home in homes])
    given = {
        "type": [home.type for home in homes],
        "furnace_w": burn_rates * physics.higher_heating_value_j_kg,
        "efficiency": np.array([home.efficiency for home in homes]),
    }
    for name, values in given.items():
        fits = fits.append_column(name, pa.array(values, from_pandas=True))
    return fits.take(np.argsort([home.row for home in homes], kind="stable"))

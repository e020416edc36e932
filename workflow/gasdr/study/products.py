"""The result files that only some studies have."""

from gasdr.control.conditions import houses_name
from gasdr.study.schema import Study

_OF_A_NETWORK = [
    f"{name}.parquet" for name in ("network", "pressures", "pressure_maps", "house_pressures")
]


def optional_results(study: Study) -> dict[str, bool]:
    """Each such file, and whether this study has it."""
    kinds = (kind for kind in study.controllers if kind.needs_only_set_points)
    sends_offsets = any(study.section(kind.name()) for kind in kinds)
    return {
        "bills.parquet": study.report.incentive_per_home is not None,
        **dict.fromkeys(["dispatch.csv", "groups.csv"], sends_offsets),
        "bill_fits.parquet": study.houses.bills is not None,
        "calibration.parquet": study.calibrate is not None,
        "fits.parquet": study.houses.logs is not None,
        "frontier.parquet": study.frontier is not None,
        "winters.parquet": bool(study.winters and study.frontier),
        **dict.fromkeys(_OF_A_NETWORK, study.network is not None),
        **dict.fromkeys(map(houses_name, study.house_seeds), True),
    }

import json
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import pyarrow.parquet as pq

from gasdr.base.atomic import write_text
from gasdr.base.logbook import by_scenario, logged
from gasdr.study.checks import check_inputs
from gasdr.study.input_requirements import InputRequirements

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    params, files = snakemake.params, snakemake.input
    paths: dict[int | None, str] = {int(Path(path).stem): path for path in files.draws}
    paths = paths or {None: files.houses}
    draws = ((seed, pd.read_parquet(path)) for seed, path in paths.items())
    weather = {name: pd.read_parquet(path) for name, path in by_scenario(files.weather).items()}
    demands = InputRequirements.model_validate_json(params.demands)
    warnings = check_inputs(draws, weather, demands, params.study_file)
    left_out = [name for name, frame in weather.items() if frame.empty]
    count = pq.read_metadata(files.houses).num_rows
    checked = {"houses": count, "warnings": warnings, "left_out": left_out}
    write_text(snakemake.output[0], json.dumps(checked))

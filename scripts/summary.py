import json
from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.atomic import write_text
from gasdr.base.logbook import by_scenario, logged
from gasdr.base.storage import write_parquet
from gasdr.control.run import runs_from_json
from gasdr.files.csv_writer import csv_text
from gasdr.results.description import describe, remove_former_files
from gasdr.results.summary import summarise
from gasdr.study.schema import Study

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files, study = snakemake.input, Study.model_validate_json(snakemake.params.study)
    folder = Path(snakemake.output.csv).parent
    summary = summarise(runs_from_json(snakemake.params.runs), folder, study)
    write_parquet(snakemake.output.parquet, summary)
    write_text(snakemake.output.csv, csv_text(summary))
    remove_former_files(folder, study)
    about = describe(
        snakemake.wildcards.study,
        study,
        files.houses,
        by_scenario(files.weather),
        files.checked,
        summary,
    )
    write_text(snakemake.output.description, json.dumps(about, indent=2))

from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.control.run import Run
from gasdr.jobs.batch import solve_batch
from gasdr.jobs.pool import solve_pool

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    files, params, job = snakemake.input, snakemake.params, snakemake.wildcards
    runs, outputs = list(map(Run.from_json, params.runs)), dict(snakemake.output.items())
    houses, weather = Path(files.houses), {Path(file).stem: Path(file) for file in files.weather}
    if job.run == runs[0].name:
        run, rows = runs[0], slice(int(job.first), int(job.last) + 1)
        how = (list(files.earlier), snakemake.threads, params.codes[0])
        solve_batch(run, rows, houses, weather[run.weather], outputs, *how)
    else:
        solve_pool(runs, params.codes, houses, weather, outputs, Path("work", job.study, "pooled"))

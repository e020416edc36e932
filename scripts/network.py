from pathlib import Path
from typing import TYPE_CHECKING

from gasdr.base.logbook import logged
from gasdr.network.settings import NetworkSource
from gasdr.steps.network import prepare_network

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    prepare_network(
        NetworkSource.model_validate_json(snakemake.params.source),
        next(map(Path, snakemake.input.downloaded), None),
        snakemake.params.houses_label,
        Path(snakemake.output[0]).parent,
    )

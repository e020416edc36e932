"""Reads or generates one scenario's weather, and stores it at every state step."""

from pathlib import Path

from gasdr.base.checksums import file_checksum
from gasdr.base.storage import write_parquet
from gasdr.weather.scenario import build_weather
from gasdr.weather.settings import Scenario


def prepare_weather(
    scenario: Scenario, state_step_s: int, downloaded: Path | None, study_file: str, output: Path
) -> None:
    """`output` is named after the scenario."""
    path = downloaded or (Path(scenario.file).expanduser() if scenario.file else None)
    weather = build_weather(output.stem, scenario, state_step_s, path, study_file)
    about = {
        "source": weather.source,
        "sha256": " ".join(map(file_checksum, [path] if path else scenario.own_files)) or None,
        "synthetic": weather.synthetic,
        "notes": weather.notes,
        "left_out": weather.left_out,
        "quantities": weather.quantities,
        "quantities_left_out": weather.quantities_left_out,
    }
    write_parquet(output, weather.frame, about)

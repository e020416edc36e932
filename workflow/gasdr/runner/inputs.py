"""The steps up to the check of the inputs, which is all that `gasdr check` runs."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from gasdr.base.layout import Checked, calibration_file, read_checked, weather_file
from gasdr.base.units import GasProperties
from gasdr.control.conditions import houses_name
from gasdr.control.controllers.set_points import SetPoints
from gasdr.control.run import Run
from gasdr.houses.bills.settings import Bills
from gasdr.houses.constants import Physics
from gasdr.houses.logs.settings import Logs
from gasdr.jobs.batching import check_job_count
from gasdr.steps.check import check_prepared_inputs
from gasdr.steps.download import Downloader, downloader, keep_copy
from gasdr.steps.houses import prepare_houses
from gasdr.steps.network import prepare_network
from gasdr.steps.schedule import prepare_schedule
from gasdr.steps.weather import prepare_weather
from gasdr.study.input_requirements import InputRequirements
from gasdr.study.project import project_configuration
from gasdr.study.schema import Study
from gasdr.study.scopes import runs_to_make
from gasdr.study.sweeps import expand_runs


@dataclass(frozen=True)
class PreparedStudy:
    """A study whose inputs have passed their checks."""

    study: Study
    runs: dict[str, Run]  # without those of winters that have too little data
    checked: Checked
    folder: Path  # holds what the workflow puts in results/NAME
    work: Path  # and this, what it puts in work/NAME


@contextmanager
def prepared_study(
    study: Study, study_file: str, within: Path | None = None
) -> Iterator[PreparedStudy]:
    """Prepares and checks the inputs in a temporary folder, which lasts as long as the block.

    `study_file` names the study in errors. `within` is where to make that folder.
    """
    runs = expand_runs(study, study_file)
    download = downloader(project_configuration(), study_file)
    with TemporaryDirectory(prefix=".gasdr-", dir=within) as temporary:
        folder, work = Path(temporary, "results"), Path(temporary, "work")
        _prepare_houses(study, study_file, download, folder, work)
        _prepare_weather(study, study_file, download, folder)
        if network := study.network:
            downloaded = download(network) if network.url else None
            prepare_network(network, downloaded, study.houses.file or study_file, folder)
        requirements = InputRequirements.of(study, runs.values())
        _prepare_schedules(study, runs.values(), folder)
        check_prepared_inputs(requirements, study.house_seeds, study.weather, study_file, folder)
        checked = read_checked(folder)
        runs = runs_to_make(study, runs, checked.left_out)
        check_job_count(study, runs.values(), checked.houses, study_file)
        yield PreparedStudy(study, runs, checked, folder, work)


def _prepare_houses(
    study: Study, study_file: str, download: Downloader, folder: Path, work: Path
) -> None:
    source = study.houses
    if source.logs:
        fetched: Path | None = _fit_logs(source.logs, study.physics, download, folder, work)
    elif source.bills:
        fetched = _fit_bills(source.bills, study, download, folder, work)
    else:
        fetched = download(source.pinned) if source.pinned else None
    calibrations = _calibrate(study, study_file, fetched, download, folder, work)
    for seed in (None, *study.house_seeds):
        output, calibration = folder / houses_name(seed), calibrations.get(seed)
        prepare_houses(source.draw(seed), study.physics, fetched, output, calibration)


def _gas_of(study: Study) -> GasProperties:
    heat_content = study.report.btu_per_cubic_foot
    return GasProperties(study.physics.higher_heating_value_j_kg, btu_per_cubic_foot=heat_content)


def _calibrate(
    study: Study,
    study_file: str,
    fetched: Path | None,
    download: Downloader,
    folder: Path,
    work: Path,
) -> dict[int | None, Path]:
    """The file of each draw's calibration, if the study has one."""
    if not study.calibrate:
        return {}
    from gasdr.steps.calibrate import calibrate_houses
    from gasdr.steps.read_meter import store_meter

    stored = work / "meter.parquet", work / "meter_weather.parquet"
    store_meter(study.calibrate, _gas_of(study), download, *stored)
    files: dict[int | None, Path] = {}
    for seed in (None, *study.house_seeds):
        file = calibration_file(folder, work, study.seed_to_calibrate(seed))
        if file not in files.values():
            houses = study.houses.draw(seed), study.physics, fetched
            settings = study.calibrate, study.baseline_to_calibrate
            calibrate_houses(*houses, *settings, stored, files.get(None), study_file, file)
        files[seed] = file
    return files


def _fit_logs(logs: Logs, physics: Physics, download: Downloader, folder: Path, work: Path) -> Path:
    # Imported here, so that a study without logs does not wait for the fitting code to load.
    from gasdr.houses.logs.batches import read_batches
    from gasdr.houses.logs.reading.homes import check_files
    from gasdr.steps.fit_logs import fit_logs
    from gasdr.steps.gather_fits import gather_fits

    batches = read_batches(logs, physics)
    homes = (home for batch in batches.values() for home in batch)
    check_files(sorted(homes, key=lambda home: home.row))
    fitted = {name: work / "fits" / f"{name}.parquet" for name in batches}
    for name, batch in batches.items():
        fit_logs(batch, logs, download, fitted[name])
    gather_fits(logs, physics, fitted.values(), folder / "fits.parquet")
    return folder / "fits.parquet"


def _fit_bills(bills: Bills, study: Study, download: Downloader, folder: Path, work: Path) -> Path:
    from gasdr.steps.bill_weather import store_bill_weather
    from gasdr.steps.fit_bills import fit_bills
    from gasdr.steps.read_bills import store_bills

    store_bills(bills, _gas_of(study), work / "bills")
    store_bill_weather(bills, work / "bills", download, work / "bill_weather.parquet")
    fit_bills(work / "bills", work / "bill_weather.parquet", folder / "bill_fits.parquet")
    return folder / "bill_fits.parquet"


def _prepare_weather(study: Study, study_file: str, download: Downloader, folder: Path) -> None:
    for name, scenario in study.weather.items():
        downloaded = download(scenario) if scenario.needs_download else None
        if downloaded and scenario.forecast:  # it cannot be fetched again, so it is a result
            keep_copy(downloaded, folder / "forecasts" / f"{name}.json")
        output = weather_file(folder, name)
        prepare_weather(scenario, study.state_step_s, downloaded, study_file, output)


def _prepare_schedules(study: Study, runs: Iterable[Run], folder: Path) -> None:
    for scenario, settings in {
        run.weather: run.controller
        for run in runs
        if isinstance(run.controller, SetPoints) and run.controller.schedule
    }.items():
        prepare_schedule(settings, scenario, study.control_step_s, study.house_seeds, folder)

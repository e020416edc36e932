"""Time and memory to fit homes, each with a winter of five-minute readings in ecobee's reports."""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from gasdr.cli import init
from gasdr.houses.constants import Physics
from gasdr.houses.logs.fit.each_home import fit_log
from gasdr.houses.logs.reading.homes import read_homes
from gasdr.houses.logs.reading.loading import Loader, kept_in
from gasdr.houses.logs.settings import Logs

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from simulated_logs import ZONE, TrueHome, as_ecobee, simulate

WINTER = {"start": "2022-11-01", "days": 151}
DISTINCT = 10
STUDY = "houses: {logs: homes.csv}\nweather: {any: {design_day: {mean_c: -10}}}\n"


def write_project(folder: Path, count: int) -> None:
    """Homes share a few logs through links, which saves disk space and none of the work."""
    init(folder)
    (folder / "config/studies/fitting.yaml").write_text(STUDY)
    for number in range(count):
        (home := folder / f"exports/{number}").mkdir(parents=True)
        if number >= DISTINCT:
            for report in home.with_name(str(number % DISTINCT)).iterdir():
                (home / report.name).hardlink_to(report)
            continue
        truth = TrueHome(time_constant_h=25 + 8 * number, night_drop_k=number % 5)
        log = simulate(truth, number, **WINTER)
        for month, rows in log.groupby(log.index.month):
            (home / f"report-{month}.csv").write_text(as_ecobee(rows))
    rows = "".join(f"home-{number},exports/{number},{ZONE}\n" for number in range(count))
    (folder / "homes.csv").write_text("id,log,timezone\n" + rows)


def one_at_a_time(folder: Path) -> None:
    settings, seconds = Logs(file=str(folder / "homes.csv")), []
    for home in read_homes(settings.file, Physics())[0][:DISTINCT]:
        marks = [time.process_time()]
        log = Loader(kept_in(folder)).load(home)
        marks.append(time.process_time())
        fit_log(log, settings)
        marks.append(time.process_time())
        for path in home.log_files:
            pd.read_csv(path, skiprows=5, index_col=False)
        seconds.append(pd.Series([*marks, time.process_time()]).diff().iloc[1:])
    each = pd.DataFrame(seconds).set_axis(["read", "fit", "pandas"], axis=1)
    whole, mean = each["read"] + each["fit"], each.mean()
    print(
        f"A home, in CPU seconds: {mean['read']:.2f} to read and {mean['fit']:.2f} to fit, "
        f"{whole.mean() / mean['pandas']:.1f} × read_csv. The slowest took {whole.max():.2f}."
    )


def through_the_workflow(folder: Path, cores: int) -> None:
    began, target = time.monotonic(), "results/fitting/houses.parquet"
    command = [sys.executable, "-m", "snakemake", target, "--cores", str(cores)]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    minutes, used = (time.monotonic() - began) / 60, resource.getrusage(resource.RUSAGE_CHILDREN)
    fits = pd.read_parquet(folder / "results/fitting/fits.parquet")
    jobs = len(list(folder.glob("work/fitting/fits/*.parquet")))
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(
        f"{fits['accepted'].sum():,} of {len(fits):,} homes fitted by "
        f"{jobs} jobs on {cores} cores: "
        f"{minutes:.1f} min, {used.ru_utime + used.ru_stime:.0f} CPU s, "
        f"at most {megabytes:.0f} MB a process."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--homes", type=int, default=1000)
    parser.add_argument("--cores", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_project(Path(folder), options.homes)
        one_at_a_time(Path(folder))
        through_the_workflow(Path(folder), options.cores)


if __name__ == "__main__":
    main()

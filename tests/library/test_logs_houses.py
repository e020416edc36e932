"""From a table of logs to houses: its faults, batches, weather, privacy and the draw."""

import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pydantic import ValidationError

from gasdr.base.errors import GasdrError
from gasdr.downloads.fetch import fetch
from gasdr.downloads.settings import Services
from gasdr.houses.coefficients import complete
from gasdr.houses.constants import Physics
from gasdr.houses.logs.batches import batches_of, fingerprint, in_order_of_batches, read_batches
from gasdr.houses.logs.fit.each_home import fit_homes
from gasdr.houses.logs.fit.table import BATCH, join_fits
from gasdr.houses.logs.reading.homes import LoggedHome, check_files, read_homes
from gasdr.houses.logs.reading.listing import list_homes
from gasdr.houses.logs.reading.loading import keep_downloads, kept_in
from gasdr.houses.logs.settings import Logs
from gasdr.houses.logs.stock import stock_of
from gasdr.houses.settings import HouseSource
from simulated_logs import ZONE, TrueHome, as_ecobee, as_plain, simulate

LOG = simulate(TrueHome(), days=30)
PRIVATE = "311099887766|Zebedee"
REPORT = "report-311099887766.csv"


def no_download(source):
    raise AssertionError(source)


def mirrored(folder):
    return lambda source: fetch(source, folder / "cache", folder, Services(), "study")


def table(folder, *rows, header="id,log,timezone"):
    (folder / "homes.csv").write_text("\n".join([header, *rows]))
    return str(folder / "homes.csv")


def load_draws(source, download=no_download):
    homes, notes = list_homes(source.logs, Physics())
    check_files(homes)
    fits = join_fits([fit_homes(homes, source.logs, download)], homes, Physics()).to_pandas()
    for seed in source.seeds or [None]:
        stock = stock_of(fits, notes, source.draw(seed).logs, Physics())
        yield stock._replace(table=complete(stock.table, Physics()))


def load(logs, download=no_download):
    return next(load_draws(HouseSource(logs=logs), download))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("logs")
    (folder / REPORT).write_text(as_ecobee(LOG))
    (folder / "steady.csv").write_text(as_plain(simulate(TrueHome(night_drop_k=0), days=30)))
    (folder / "indoors.csv").write_text(as_plain(LOG.assign(outdoor=np.nan)))
    (folder / "short.csv").write_text(as_plain(LOG.iloc[:500]))
    return folder


def test_a_table_alone_gives_one_house_a_home(folder):
    rows = [f"a,{REPORT},{ZONE},60000,95", f"b,short.csv,{ZONE},,", f"c,steady.csv,{ZONE},,"]
    stock = load(table(folder, *rows, header="id,log,timezone,Furnace (Btu/h),AFUE"))
    assert stock.table["id"].tolist() == ["a", "c"]
    house, watts = stock.table.iloc[0], 60_000 * 0.29307107
    assert house["furnace_burn_rate"] * 52.2e6 == pytest.approx(watts)
    assert house["ua_w_k"] == pytest.approx(0.95 * watts / 60, rel=0.05)
    assert house["beta"] * house["furnace_burn_rate"] / house["alpha"] == pytest.approx(
        60, rel=0.05
    )
    assert 1 / house["alpha"] / 3600 == pytest.approx(45, rel=0.1)
    assert house["coupling_w_k"] / house["ua_w_k"] == pytest.approx(5, rel=0.1)
    assert house[["night_from_hour", "night_until_hour"]].tolist() == [22, 6]
    notes = "\n".join(stock.notes)
    assert "1 of 3 homes is left out. Home 'b' (0.9 days): it is too short" in notes
    assert "no furnace size is given for 1 of 2 homes" in notes and "Only percentages" in notes


def test_weather_comes_from_a_file_or_a_station(folder, tmp_path):
    outdoor = LOG["outdoor"].dropna().iloc[::4]
    (outdoor * 1.8 + 32).tz_localize(None).rename("temp").to_csv(
        folder / "w.csv", index_label="time"
    )
    stamps = outdoor.index.tz_convert("UTC").strftime("%Y-%m-%dT%H:%M:%S")
    (tmp_path / "GHCNh_USW00094846_2023.psv").write_text(
        "STATION|Station_name|DATE|temperature|temperature_Quality_Code\n"
        + "".join(f"USW00094846|O|{t}|{c}|1\n" for t, c in zip(stamps, outdoor, strict=True))
    )
    rows = [f"file,indoors.csv,{ZONE},w.csv,F", f"station,indoors.csv,{ZONE},USW00094846,"]
    rows += [f"none,indoors.csv,{ZONE},,", f"unitless,indoors.csv,{ZONE},w.csv,"]
    file = table(folder, *rows, header="id,log,timezone,weather,weather_unit")
    homes, _ = read_homes(file, Physics())
    keep_downloads(homes, mirrored(tmp_path), tmp_path / "kept")
    fits = fit_homes(homes, Logs(file=file), kept_in(tmp_path / "kept")).to_pydict()
    assert fits["time_constant_h"][:2] == pytest.approx([45, 45], rel=0.1)
    assert fits["error_k"][0] == pytest.approx(fits["error_k"][1])
    assert "no outdoor temperature" in fits["reason"][2]
    assert "weather_unit" in fits["reason"][3]


def test_with_no_usable_log_each_reason_is_given_and_nothing_personal(tmp_path):
    report = as_ecobee(LOG.iloc[:300])
    spoilt = {
        "header": report.replace("Current Temp", "Zebedee"),
        "ragged": report + "2023-02-03,00:00:00,Zebedee\n",
        "time": report + "311099887766 Zebedee's,0:0" + "," * 17 + "\n",
        "empty": "",
        "cut": "PK\3\4Zebedee",
    }
    for name, text in spoilt.items():
        (tmp_path / f"Zebedee-{name}").write_text(text)
    with zipfile.ZipFile(tmp_path / "Zebedee-zip", "w") as archive:
        archive.writestr(REPORT, spoilt["ragged"])
        archive.writestr("Zebedee.csv", report)
    names = [*spoilt, "zip"]
    with pytest.raises(GasdrError, match="no log can be used") as stop:
        load(table(tmp_path, *(f"{name},Zebedee-{name},{ZONE}" for name in names)))
    assert all(f"home '{name}'" in str(stop.value) for name in names)
    assert "member 2 of file 1, row 307" in str(stop.value)
    assert not pd.Series([str(stop.value)]).str.contains(PRIVATE, case=False).item()


def test_a_failed_download_does_not_name_the_log(folder):
    row = f"a,http://127.0.0.1/{REPORT},{ZONE},{'0' * 64}"
    with pytest.raises(GasdrError, match="row 2, column 'log': its sha256 is") as stop:
        load(table(folder, row, header="id,log,timezone,log_sha256"), mirrored(folder))
    assert "311099887766" not in str(stop.value)


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("id,log", ["a,short.csv"], "there is no column timezone"),
        ("id,log,timezone", [], "no homes under the header"),
        ("#,Zebedee", ["Date,Time"], "not a table of logs"),
        ("id,log,timezone", ["a,short.csv,Chicago"], "row 2, column 'timezone'.*America/Chicago"),
        ("id,log,timezone", ["a,,UTC"], "row 2, column 'log': the cell is empty"),
        ("id,log,timezone", ["a,Zebedee*.csv,UTC"], "row 2, column 'log': no file has"),
        ("id,log,timezone", ["a,short.csv,UTC"] * 2, "row 3.*also the id in row 2"),
        ("id,log,timezone", ["a,http://127.0.0.1/Zebedee,UTC"], "no checksum. Add log_sha256"),
        ("id,log,timezone,sha256", ["a,http://127.0.0.1/x,UTC,12"], "64 hex digits"),
        ("id,log,timezone,weather", ["a,short.csv,UTC,gone.epw"], "column 'weather': this is no"),
        ("id,log,timezone,stages", ["a,short.csv,UTC,3"], "Give 1 or 2"),
        ("id,log,timezone,furnace_btu_h", ["a,short.csv,UTC,80"], "name the column furnace_kbtu_h"),
        ("id,log,timezone,heat_type", ["a,short.csv,UTC,Heat pump"], "a heat pump's log"),
    ],
)
def test_faults_of_the_table_are_placed(folder, header, rows, message):
    with pytest.raises(GasdrError, match=message) as stop:
        load(table(folder, *rows, header=header))
    assert "Zebedee" not in str(stop.value)


def test_periods_are_dates_that_do_not_overlap():
    with pytest.raises(ValidationError, match="Write it as 2018-01-31"):
        Logs(file="x", fit_from="2018")
    with pytest.raises(ValidationError, match="overlap"):
        Logs(file="x", fit_from="2018-01-01", judge_from="2018-11-01")


@pytest.mark.parametrize("size", [1, 25])
def test_a_new_home_refits_one_batch_at_most_wherever_its_row_is(size):
    homes = [LoggedHome("t.csv", row, f"home {row}", "x", "UTC") for row in range(200)]
    before = batches_of(homes, size)
    assert sorted(home.row for batch in before.values() for home in batch) == list(range(200))
    assert max(map(len, before.values())) <= size and len(before) < 2 * 200 / size
    assert batches_of(homes[::-1], size) == before
    for at in range(0, 200, 5):
        after = batches_of([*homes[:at], replace(homes[0], id=f"new {at}"), *homes[at:]], size)
        gone = [before[name] for name in before.keys() - after.keys()]
        refitted = sum(len(after[name]) for name in after.keys() - before.keys())
        assert len(gone) <= 1 and refitted == 1 + sum(map(len, gone))


def test_a_folder_gives_a_home_for_each_log_and_a_new_one_only_renumbers_the_rest(tmp_path):
    names = ["a.b/1.csv", "a.b/2.csv", "m-1-2023-01.csv", "m-1-2023-02.csv", "m-2-2023-01.csv"]
    for name in [*names, "z.zip", "photo.jpg", ".hidden/1.csv", "weather.csv"]:
        (tmp_path / "logs [1]" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "logs [1]" / name).write_text(name)
    top = tmp_path / "logs [1]"
    logs = Logs(folder=str(top), timezone=ZONE, weather=str(top / "weather.csv"), homes_per_job=1)
    homes, _ = list_homes(logs, Physics())
    held = [[path.read_text() for path in home.log_files] for home in homes]
    assert held == [names[:2], names[2:4], names[4:], ["z.zip"]]
    assert [home.id for home in homes] == ["home-1", "home-2", "home-3", "home-4"]
    pattern = Logs(folder=f"{tmp_path}/*/m-*", timezone=ZONE)
    assert [len(home.log_files) for home in list_homes(pattern, Physics())[0]] == [2, 1]

    def jobs():
        return {name: fingerprint(each) for name, each in read_batches(logs, Physics()).items()}

    before = jobs()
    (top / "0.csv").write_text("first")
    assert before.items() < jobs().items() and len(jobs()) == 5


def test_fits_return_to_their_rows_from_batches_in_any_order(folder):
    rows = [f"{name},short.csv,{ZONE},{name * 10_000}" for name in range(2, 9)]
    file = table(folder, *rows, header="id,log,timezone,furnace_w")
    homes, _ = read_homes(file, Physics())
    batches = [
        pa.Table.from_pylist([{"accepted": False, "reason": h.id} for h in b], BATCH)
        for b in batches_of(homes, 2).values()
    ]
    fits = join_fits(batches, in_order_of_batches(homes, 2), Physics()).to_pydict()
    assert fits["id"] == fits["reason"] == list("2345678")
    assert fits["furnace_w"] == pytest.approx(range(20_000, 90_000, 10_000))


@pytest.mark.parametrize(
    ("logs", "message"),
    [
        (".", "a folder, not a table of logs"),
        ({"folder": "."}, "Add timezone"),
        ({"folder": ".", "timezone": "Chicago"}, "not a time zone"),
        ({"folder": ".", "file": "homes.csv"}, "Keep one"),
        ({"file": "homes.csv", "weather": "ORD"}, "only apply to a folder"),
        ({"folder": "gone", "timezone": ZONE}, "gone: no log is found"),
        ({"folder": ".", "timezone": ZONE, "weather": "gone.epw"}, "its weather is no file"),
    ],
)
def test_faults_of_a_folder_are_explained(folder, monkeypatch, logs, message):
    monkeypatch.chdir(folder)
    with pytest.raises((GasdrError, ValidationError), match=message):
        load(logs)


def test_a_guessed_code_page_is_owned_up_to(tmp_path):
    (tmp_path / "homes.csv").write_bytes("id,log,timezone\nnörth,x,UTC".encode("cp1252"))
    (home,), (warning,) = read_homes(str(tmp_path / "homes.csv"), Physics())
    assert home.id == "nörth" and "read as cp1252" in warning


def test_only_what_a_fit_depends_on_redoes_it(folder):
    home = LoggedHome(str(folder / "homes.csv"), 2, "a", "short.csv", "UTC")
    assert fingerprint([home]) == fingerprint([replace(home, row=9, furnace_burn_rate=1e-3)])
    assert fingerprint([home]) != fingerprint([replace(home, timezone=ZONE)])

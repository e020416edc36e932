"""One simulated log, written as each maker exports it, must be read as the same series."""

import json
import zipfile
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from gasdr.houses.logs.reading.archives import contents, files_named
from gasdr.houses.logs.reading.log_file import LeftOut, LogFile
from gasdr.houses.logs.reading.series import LOW_FIRE, read_log
from simulated_logs import ZONE, TrueHome, as_ecobee, as_plain, fahrenheit, simulate

# Clocks go back on the third day.
LOG = simulate(TrueHome(), days=4, start="2023-11-03", gaps=0)
UTC = LOG.tz_convert("UTC")
QUARTERS = UTC.resample("15min").mean()


def read(*texts, zone=ZONE, stages=None):
    files = [LogFile(t if isinstance(t, bytes) else t.encode(), "file 1") for t in texts]
    return read_log(files, ZoneInfo(zone), stages)


def ecobee_in_celsius():
    lines = as_ecobee(LOG.assign(**{n: (LOG[n] - 32) / 1.8 for n in LOG if n != "heat_s"}))
    return [lines.replace("(F)", "(C)")]


def ecobee_through_a_spreadsheet():
    lines = as_ecobee(LOG).split("\n")
    top = [line + "," * (18 - line.count(",")) for line in lines[:6]]
    rows = (line.split(",", 2) for line in lines[6:-1])
    body = [f"{int(d[5:7])}/{int(d[8:])}/23,{int(t[:2])}{t[2:]},{rest}" for d, t, rest in rows]
    return ["\r\n".join(top + body).encode("utf-16")]


def donated(unit="", seconds="", compressor=0):
    columns = {
        f"T_ctrl{unit}": fahrenheit(UTC["indoor"]),
        f"T_stp_heat{unit}": fahrenheit(UTC["set_point"]),
        f"T_out{unit}": fahrenheit(UTC["outdoor"]),
        f"auxHeat1{seconds}": UTC["heat_s"],
        f"auxHeat2{seconds}": np.nan,
        f"compHeat1{seconds}": compressor,
    }
    return [pd.DataFrame(columns).tz_localize(None).to_csv(index_label="DateTime")]


def beestat(mode="off", second_stage=0):
    columns = {
        "Compressor 1": 100,
        "Compressor Mode": mode,
        "Auxiliary Heat 1": LOG["heat_s"] * (1 - second_stage),
        "Auxiliary Heat 2": LOG["heat_s"] * second_stage,
        "Indoor Temperature": LOG["indoor"],
        "Outdoor Temperature": LOG["outdoor"],
        "Setpoint Heat": LOG["set_point"],
        "Zebedee - Temperature": 3,
    }
    text = pd.DataFrame(columns).tz_localize(None).to_csv(index_label="Timestamp")
    return [text + "2023-11-07 00:00:00\n"]


def nest_lines(quoted=True, heat_pump=False):
    records = (
        {
            "interval_start": f"{row.Index:%Y-%m-%dT%H:%M:%SZ}",
            "postal_code": "60614",
            "indoor_temp": row.indoor,
            "outdoor_temp": row.outdoor,
            "heating_target": str(row.set_point),
            "heating_time": round(3 * row.heat_s) * quoted,
            "heat_stage1_time": round(3 * row.heat_s),
            "has_ob_wire": heat_pump,
        }
        for row in QUARTERS.itertuples()
    )
    lines = map(json.dumps, records)
    return ["\n".join('"' + line.replace('"', '""') + '"' if quoted else line for line in lines)]


def older_nest():
    sensors = "Date,Time,avg(temp),avg(humidity),max(pir)\n" + "".join(
        f"{time:%Y-%m-%d,%H:%M},{indoor},40,1\n" for time, indoor in QUARTERS["indoor"].items()
    )
    days = {}
    for day, rows in UTC.groupby(UTC.index.normalize()):
        rows = rows.set_axis(rows.index.strftime("%Y-%m-%dT%H:%M:%SZ"))
        days[f"{day:%Y-%m-%dT%H:%M:%SZ}"] = {
            "totalHeatingSeconds": 0,
            "cycles": [
                {"startTs": time, "duration": f"{seconds or 200:.0f}s", "heat1": bool(seconds)}
                for time, seconds in rows["heat_s"].items()
            ],
            "events": [
                {"startTs": t, "duration": "300s", "setPoint": {"targets": {"heatingTarget": aim}}}
                for t, aim in rows["set_point"].items()
            ],
        }
    return [sensors, json.dumps(days, indent=1)]


def continental():
    names = ["Indoor (°C)", "Outdoor (°C)", "Setpoint (°C)", "Furnace on (%)"]
    table = UTC.assign(heat_s=UTC["heat_s"] / 3).set_axis(names, axis=1).iloc[::-1]
    options = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"}
    return [table.to_csv(index_label="Time (UTC)", **options).encode("cp1252")]


WRITERS = {
    "ecobee": lambda: [as_ecobee(LOG.iloc[500:]), as_ecobee(LOG.iloc[:600])],
    "ecobee in °C": ecobee_in_celsius,
    "ecobee from a spreadsheet": ecobee_through_a_spreadsheet,
    "donated": donated,
    "donated with units": lambda: donated(" [oF]", " [sec]"),
    "beestat": beestat,
    "Nest": nest_lines,
    "Nest unquoted, by stages": lambda: nest_lines(quoted=False),
    "older Nest": older_nest,
    "plain": lambda: [as_plain(LOG)],
    "plain, continental": continental,
}


@pytest.mark.parametrize("kind", WRITERS)
def test_each_format_gives_the_same_series_in_true_time(kind):
    log = read(*WRITERS[kind]())
    index = pd.to_datetime(log.start_s, unit="s", utc=True)
    expected = {
        "indoor_k": QUARTERS["indoor"] + 273.15,
        "set_point_k": QUARTERS["set_point"] + 273.15,
        "firing": QUARTERS["heat_s"] / 300,
        "outdoor_k": QUARTERS["outdoor"] + 273.15,
    }
    if kind == "older Nest":
        assert np.isnan(log.outdoor_k).all()
        del expected["outdoor_k"]
    for name, truth in expected.items():
        ours = pd.Series(getattr(log, name), index).reindex(truth.index)
        np.testing.assert_allclose(ours, truth, atol=0.03, rtol=0, err_msg=name)
    assert log.cautions == []


@pytest.mark.parametrize(
    "write",
    [
        lambda: [as_ecobee(LOG, "compressorHeatStage1On")],
        lambda: donated(compressor=100),
        lambda: beestat("heat"),
        lambda: nest_lines(heat_pump=True),
        lambda: [
            "DateTime,heat_runtime_stg1,auxiliary_heat_runtime,temp_in\n"
            "2018-01-01 00:00:00,60,50,70\n2018-01-01 01:00:00,60,50,70\n"
        ],
    ],
)
def test_a_heat_pump_is_recognised(write):
    with pytest.raises(LeftOut, match="heat pump"):
        read(*write())


def test_low_fire_counts_for_less_where_there_is_a_second_stage():
    full = np.nanmean(read(*beestat()).firing)
    assert np.nanmean(read(*beestat(), stages=2).firing) == pytest.approx(LOW_FIRE * full)
    half = np.nanmean(read(*beestat(second_stage=0.5)).firing)
    assert half == pytest.approx((LOW_FIRE + 1) / 2 * full)


@pytest.mark.parametrize(
    ("write", "reason"),
    [
        (lambda: [as_plain(LOG), as_plain(LOG.assign(indoor=LOG["indoor"] + 1))], "two thermos"),
        (lambda: [as_plain(LOG).replace("run_time_s", "run_time")], "has no unit"),
        (lambda: [as_plain(LOG).replace("run_time_s", "run_time_min")], "longer than its inter"),
        (lambda: [as_plain(LOG.iloc[::36])], "3 h apart"),
        (lambda: [as_plain(LOG.iloc[:0])], "no readings"),
        (lambda: older_nest()[:1], "no run time"),
        (lambda: [older_nest()[1][:5000]], "cut off"),
        (lambda: [nest_lines()[0][:-20]], "line 384: it is cut off"),
        (lambda: ["a,b\n1,2\n", b"\x89PNG\0\0"], "no known format"),
    ],
)
def test_a_log_that_would_be_misread_is_refused(write, reason):
    with pytest.raises(LeftOut, match=reason):
        read(*write())


def test_standard_time_all_year_is_noticed_in_spring():
    spring = simulate(TrueHome(), days=2, start="2023-03-11", gaps=0)
    assert read(as_plain(spring)).cautions == []
    assert "skips in spring" in read(as_plain(spring.tz_convert("Etc/GMT+6"))).cautions[0]


def test_a_folder_a_pattern_and_a_zip_hold_the_same_log(tmp_path):
    files = {
        "a [1]/x/report-1.csv": as_ecobee(LOG[:576]),
        "a [1]/report-2.csv": as_ecobee(LOG[576:]),
    }
    files |= {"a [1]/index.html": "<p>", "a [1]/._report-2.csv": "\0", "a [1]/user.json": "{}"}
    with zipfile.ZipFile(tmp_path / "export.zip", "w") as archive:
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
            archive.writestr(name, text)
    whole = read(as_ecobee(LOG))
    for name, skipped in (("a [1]", 1), ("export.zip", 1), ("a*/**/report-?.csv", 0)):
        log = read(*(data for _, data in contents(files_named(name, tmp_path))))
        np.testing.assert_allclose(log.indoor_k, whole.indoor_k)
        assert len(log.cautions) == skipped

"""Tables of bills as they are exported, and what must not come out of them."""

import re

import numpy as np
import pandas as pd
import pytest

import simulated_bills as truth
from billed import GAS, fit_table
from gasdr.base.errors import GasdrError
from gasdr.houses.bills.reading import read_bills
from gasdr.houses.bills.settings import Bills
from gasdr.notebook import customers_of, run_study

PRIVATE = "Zebedee|Quince|7004001"
HEADER, DATES = "id,start,end,therms", "2020-01-05,2020-02-03"
OUTDOOR_K = truth.climate(400)
DAILY_W = 500 + np.array([300, 450]) * np.maximum(288 - truth.by_day(OUTDOOR_K)[:, None], 0)


def read(tmp_path, text, **keys):
    (tmp_path / "bills.csv").write_text(text, encoding="utf-8")
    return read_bills(Bills(file=str(tmp_path / "bills.csv"), timezone="UTC", **keys), GAS)


def periods(found):
    """Each as its first day, its days and its therms."""
    return [
        (f"{bill.start:%m-%d}", (bill.end - bill.start).days, round(bill.gas_j / truth.THERM_J, 1))
        for bill in found.bills.itertuples()
    ]


GREEN_BUTTON = """Name,Zebedee Quince
Address,"1 Quince Lane, Anytown"
Account Number,700400100

TYPE,START DATE,END DATE,USAGE,UNITS,COST,NOTES
Natural gas billing,2020-01-05,2020-02-03,100,therms,$120.00,
Electric billing,2020-01-05,2020-02-03,640,kWh,$99.00,
Natural gas billing,2020-02-04,2020-03-02,80,therms,$100.00,
"""


@pytest.mark.parametrize(
    "text",
    [
        "id,start,end,therms\na,2020-01-05,2020-02-03,100\na,2020-02-04,2020-03-02,80",
        "id,start,end,therms\na,2020-02-04,2020-03-03,80\na,2020-01-05,2020-02-04,100",
        "Acct No;Service From;To;Dth\n7;05.01.2020;03.02.2020;10,0\n7;04.02.2020;02.03.2020;8",
        "Read Date,Number of Days,Usage (therms)\n2020-02-03,30,100\n2020-03-02,28,80",
        "Premise ID,Read Date,Therms\n1,2020-01-04,55\n1,2020-02-03,100\n1,2020-03-02,80",
        "Meter,Date,Reading (therms)\nm,2020-01-04,9950\nm,2020-02-03,50\nm,2020-03-02,130",
        'Billing Period,Therms\n"Jan 5, 2020 - Feb 3, 2020",100\n"Feb 4, 2020 - Mar 2, 2020",80',
        "id,start,end,therms\na,2020-01-05,2020-02-03,100\na,2020-02-04,2020-03-02,80\nTotal,,,180",
        f"{HEADER},afue\na 1,{DATES},100,90\na\xa01,2020-02-04,2020-03-02,80,90\nAll,,,180,180",
        f"id,start,end,usage\n,,,therms\na,{DATES},100\na,2020-02-04,2020-03-02,80",
        GREEN_BUTTON,
    ],
)
def test_ways_to_give_the_same_two_bills(tmp_path, text):
    found = read(tmp_path, text)
    assert periods(found) == [("01-05", 30, 100), ("02-04", 28, 80)]
    assert len(found.customers) == 1 and "type" not in found.customers
    assert not re.search(PRIVATE, f"{found.notes} {found.understood}")


def test_volumes_take_the_studys_heat_content_and_say_so(tmp_path):
    found = read(tmp_path, "start,end,ccf\n2020-01-05,2020-02-03,100")
    assert periods(found) == [("01-05", 30, 103.7)]
    assert "at 1,037 Btu/ft³ (report.btu_per_cubic_foot)" in found.understood


def test_a_read_after_a_missing_bill_is_not_spread_over_both(tmp_path):
    reads = [f"2020-{month:02}-10,{month}" for month in (1, 2, 3, 5, 6)]
    found = read(tmp_path, "\n".join(["read_date,therms", *reads]))
    assert periods(found) == [("01-11", 31, 2), ("02-11", 29, 3), ("05-11", 31, 6)]
    assert "1 that may follow a missing bill (from row 5)" in found.notes[0]


def test_other_fuels_are_all_counted_whichever_column_names_them(tmp_path):
    kinds = ["electric,home", "gas,home", "electric,home", ",sewer"]
    rows = [f"{DATES},100,{kind}" for kind in kinds]
    found = read(tmp_path, "\n".join(["start,end,therms,fuel,service", *rows]))
    assert periods(found) == [("01-05", 30, 100)]
    assert "3 for another fuel (from row 2)" in found.notes[0]


def test_a_day_between_bills_is_pointed_out(tmp_path):
    found = read(tmp_path, "start,end,therms\n2020-01-05,2020-02-02,9\n2020-02-04,2020-03-02,8")
    assert periods(found) == [("01-05", 29, 9), ("02-04", 28, 8)]
    assert "one day that belongs to no bill" in found.notes[0]


def test_homes_are_told_apart_by_the_best_column_or_the_chosen_one(tmp_path):
    text = "Account,Premise,Flat,start,end,therms\n1,p,x,2020-01-05,2020-02-03,9\n"
    text += "2,p,y,2020-02-04,2020-03-02,8\n"
    assert read(tmp_path, text).customers["id"].tolist() == ["row 2"]
    assert read(tmp_path, text, id_column="Flat").customers["id"].tolist() == ["row 2", "row 3"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Zebedee,{DATES},9", "no row names columns for both"),
        ("id,month,bill date,therms\nZebedee,1,2020-01-05,9", "no row names columns for both"),
        ("id,date,therms\nZebedee,2020-01-05,9", "no column says on which day a bill ends"),
        (f"id,start,end,usage\nZebedee,{DATES},9", "nothing says which unit"),
        (f"{HEADER}\nZebedee,01/02/2020,02/03/2020,9", "row 2, start date.*Add `day_first"),
        (
            f"{HEADER}\na,{DATES},9\na,2020-02-04,1 Quince Lane,9",
            "row 3, end date: it cannot be read",
        ),
        (f"{HEADER}\nZebedee,2020-02-03,2020-01-05,9", "row 2: the bill ends before it starts"),
        (f"{HEADER}\nZebedee,{DATES},9\n,2020-02-04,2020-03-02,9", "row 3: 'id' is empty"),
        (f"{HEADER}\n7.004E+11,{DATES},9", "a spreadsheet has rounded 'id'"),
        (f"who,start,end,therms\nZebedee,{DATES},9\nQuince,{DATES},8", "set id_column"),
        (f"{HEADER}\nZebedee,{DATES},Quince", "too few of its rows"),
        (f"{HEADER},efficiency\na,{DATES},9,Zebedee", "row 2, column 'efficiency'"),
        (f"{HEADER},set_point_f\na,{DATES},9,700400100", "row 2, column 'set_point_f'"),
        (f"{HEADER}\na,{DATES},9\nZebedee,Quince,{DATES},9\na,{DATES},9", "row 3: it has 5 cells"),
        (f"{HEADER},from\na,{DATES},9,2020-01-01", "give the same quantity"),
    ],
)
def test_what_is_in_doubt_is_asked_and_no_cell_is_repeated(tmp_path, text, message):
    with pytest.raises(GasdrError, match=message) as raised:
        read(tmp_path, text)
    assert not re.search(PRIVATE, str(raised.value))


def test_each_customer_has_the_weather_of_their_own_station(tmp_path):
    bills = truth.bills_of(DAILY_W)
    bills["station"] = np.where(bills["id"] == bills["id"][0], "KAAA", "KBBB")
    days = truth.daily_table(OUTDOOR_K)
    wide = pd.DataFrame({"Date": days["date"], "KAAA": days["temperature_c"]})
    weather = {"file": str(tmp_path / "weather.csv"), "unit": "C"}
    fits = fit_table(tmp_path, bills, wide.assign(KBBB=wide["KAAA"] + 2), weather=weather).fits
    np.testing.assert_allclose(fits["balance_point_k"], [288, 290], atol=0.1)
    with pytest.raises(GasdrError, match=r"which unit.*\(in `weather: \{file: "):
        fit_table(tmp_path)


def test_a_station_is_fetched_for_the_years_of_the_bills(tmp_path):
    asked, hourly = [], tmp_path / "hourly.csv"
    truth.hourly_table(OUTDOOR_K).to_csv(hourly, index=False)

    def download(scenario):
        asked.append((scenario.station, scenario.search_from[:7], scenario.search_until[:7]))
        return hourly

    fits = fit_table(tmp_path, truth.bills_of(DAILY_W), download=download, weather="ord").fits
    assert asked == [("ORD", "2021-07", "2022-07")]
    np.testing.assert_allclose(fits["slope_w_k"], [300, 450], rtol=0.01)


def test_results_name_no_customer_and_the_owner_of_the_file_can_find_them(tmp_path):
    bills = truth.bills_of(DAILY_W).iloc[::-1].assign(name="Zebedee", Where="1 Quince Lane")
    file, weather, out = tmp_path / "bills.csv", tmp_path / "weather.csv", tmp_path / "out"
    file.write_text("Prepared for Zebedee\n\n" + bills.to_csv(index=False))
    truth.daily_table(OUTDOOR_K).to_csv(weather, index=False)
    study = {
        "houses": {"bills": {"file": str(file), "weather": str(weather), "timezone": truth.ZONE}},
        "weather": {"snap": {"design_day": {"mean_c": -25}, "hours": 6}},
        "setback": {"drop_k": 2, "start_hour": 1, "event_hours": 2},
        "report": {"temperature_unit": "C"},
    }
    run_study(study, out, report=True)
    for path in filter(lambda path: path.is_file(), out.rglob("*")):
        data = path.read_bytes()
        text = data.decode(errors="ignore")
        if data.startswith(b"PAR1"):
            text += pd.read_parquet(path).select_dtypes(exclude="float").to_csv()
        assert not re.search("Zebedee|Quince|70040010[01]", f"{path} {text}"), path

    table = pd.read_csv(out / "tables/bill_fits.csv")
    np.testing.assert_allclose(table["ua_w_k"], [360, 240], rtol=0.01)
    report = (out / "report.html").read_text("utf-8")
    assert "Homes from bills" in report and "Bills do not show how fast homes cool" in report
    assert customers_of(out, file)["customer"].tolist() == ["700400101", "700400100"]
    file.write_text(bills.to_csv(index=False))
    with pytest.raises(GasdrError, match="not the file that the study read"):
        customers_of(out, file)

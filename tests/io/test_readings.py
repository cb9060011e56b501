"""Plant logs as people save them give the clean log's table, or a message that names the cause."""

import zipfile
from datetime import date, datetime, time
from types import SimpleNamespace

import openpyxl
import pandas as pd
import pytest

from idaes_filmevap.errors import CaseError
from idaes_filmevap.flowsheets import load_case
from idaes_filmevap.io.logs import sheets
from idaes_filmevap.io.logs.dates import DateStyle
from idaes_filmevap.io.logs.readings import join
from idaes_filmevap.io.logs.sources import Dialect, read_tags
from idaes_filmevap.studies.calibration.gauges import spellings

NAMES = spellings(load_case("apple", {"plant.effects": 3}))

HEADER = "Time,Feed flow (kg/h),Feed Brix,Steam pressure (barg),Effect 2 vapour temperature (°C)"
FIRST = "2025-10-12 08:00,180000,15.2,1.950,118.5"
SECOND = "2025-10-13 20:30,198000,15,-0.125,117"
CLEAN = f"{HEADER}\n{FIRST}\n{SECOND}\n"
TIMES = [datetime(2025, 10, 12, 8), datetime(2025, 10, 13, 20, 30)]
VALUES = {
    "feed.flow": [50, 55],
    "feed.brix": [15.2, 15],
    "steam.pressure": [296325, 88825],
    "effect.2.vapour_temperature": [391.65, 390.15],
}


def read_readings(path, tags, names, date_order=None):
    found = read_tags([path], Dialect(tags, names, DateStyle(date_order)))
    joined = join(found.series)
    faults = {joined.table["line"][at]: each for at, each in joined.faults.items()}
    return SimpleNamespace(table=joined.table, faults=faults, ignored_columns=found.ignored)


@pytest.fixture
def read(tmp_path):
    def read(text, tags=None, encoding="utf-8", **options):
        (tmp_path / "log.csv").write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return read_readings(tmp_path / "log.csv", tags or {}, NAMES, **options)

    return read


def assert_clean(readings):
    assert list(readings.table["time"]) == TIMES
    for quantity, values in VALUES.items():
        assert list(readings.table[quantity]) == pytest.approx(values)
    assert readings.faults == {}


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.upper(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        "sep=;\r\n" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ",").replace("000;", ".000;"),
        CLEAN.replace("180000", '"180,000"').replace("198000", "198 000"),
        CLEAN.replace("180000", "180000 kg/h").replace("15.2", "15.2%").replace("-0.125", "(0.125)"),
        CLEAN.replace("Feed flow (kg/h)", '"Feed flow\n(kg/h)"'),
        f'"Feed flow; an open quote\n# exported, today\n\n,{HEADER},,\n,,,\n,{FIRST}\n,{SECOND},,,,\n',
        f"{HEADER}\n{FIRST}\n{HEADER.lower()}\n{SECOND},checked\n",
        f"Timestamp,feed_flow_kg_h,FeedBrix,\"Steam pressure, bar(g)\",E2 vapor temp in C\n{FIRST}\n{SECOND}",
        "time,feed.flow,feed.brix,steam.pressure,effect.2.vapour_temperature\n"
        f",kg/h,°Bx,[barg],deg C\n{FIRST}\n-,кг/ч,%,bar g,°C\n{SECOND}",
        "Date," + HEADER + "\n" + FIRST.replace(" ", ",") + "\n" + SECOND.replace(" ", ","),
    ],
)  # fmt: skip
def test_layouts(read, text):
    assert_clean(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1251"])
def test_encodings(read, encoding):
    assert_clean(read(CLEAN, encoding=encoding))


def test_a_stray_byte_does_not_garble_utf8(read):
    assert_clean(read("Dünnsaft, Fläche ".encode() + b"\xff\n" + CLEAN.encode()))


@pytest.mark.parametrize(
    "spellings",
    [
        ("2025-10-12T08:00:00Z", "2025-10-13T20:30:00.000Z"),
        ("2025-10-12T08:00+02:00", "2025-10-13T19:30+01:00"),
        ("12.10.2025 8:00", "13.10.25 20:30:00"),
        ("12/10/2025 08:00", "13/10/2025 20:30"),
        ("10/12/25 8 AM", "10/13/25 8:30:00 p.m."),
        ("12-Oct-25 08:00:00", "Mon, October 13th, 2025 at 8:30 PM"),
        ("12. Okt. 2025 08:00 Uhr", "13 жовтня 2025 20:30"),
        ("20251012T080000", "2025/10/13 20:30"),
        ("45942.333333", "45943,854167"),
        ("1760256000", "1760387400000"),
    ],
)
def test_date_spellings(read, spellings):
    readings = read("Time;Feed Brix\n" + "".join(f"{text};15\n" for text in spellings))
    assert list(readings.table["time"]) == TIMES


def test_the_date_order_is_asked_for_when_the_column_leaves_it_open(read):
    text = "Time,Feed Brix\n01/02/2025 24:00,15\n"
    with pytest.raises(CaseError, match=r"line 2 may be 01 February or 02 January.*day-first"):
        read(text)
    assert read(text, date_order="day-first").table["time"][0] == datetime(2025, 2, 2)
    assert read(text, date_order="month-first").table["time"][0] == datetime(2025, 1, 3)
    with pytest.raises(CaseError, match="given as month-first"):
        read(text.replace("01/", "13/"), date_order="month-first")


def test_tags_name_columns_and_may_give_their_units(read):
    tags = {
        "Stamp": "time",
        "FT-101.PV": "feed.flow [kg/h]",
        "AT1": "feed.brix",
        "PT1": "steam.pressure",
        "TI1": "effect.2.vapour_temperature [degC]",
    }
    readings = read(f"stamp,ft_101.pv,AT1,PT1 (barg),TI1,TI1C,Feed flow setpoint\n{FIRST},1,2\n{SECOND}", tags)
    assert_clean(readings)
    assert readings.ignored_columns == ["TI1C", "Feed flow setpoint"]
    with pytest.raises(CaseError, match=r"did you mean feed\.flow"):
        read(CLEAN, {"FT1": "feed.flwo"})
    with pytest.raises(CaseError, match='"t/h" and "kg/h"'):
        read("FT1 (kg/h)\n5", {"FT1": "feed.flow [t/h]"})


def test_unreadable_cells_are_listed_by_line(read):
    readings = read(f"Log\n{HEADER}\n\n2025-10-11,Bad,#N/A,,5 K\nsoon,3600,15,I/O Timeout\n{FIRST}")
    assert readings.faults == {
        4: {
            "feed.flow": "Bad",
            "feed.brix": "#N/A",
            "effect.2.vapour_temperature": "5 K",
        },
        5: {"time": "soon", "steam.pressure": "I/O Timeout"},
    }
    assert list(readings.table["line"]) == [4, 5, 6]
    assert list(readings.table["feed.flow"].fillna(-1)) == pytest.approx([-1, 1, 50])


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("Total,378000,30,2,235", "total"),
        (",378000,30,2,235", "footer"),
        (FIRST.replace(".", ","), "8 cells"),
    ],
)
def test_totals_and_shifted_rows_give_no_values(read, row, reason):
    readings = read(CLEAN + row)
    assert readings.table.loc[2, list(VALUES)].isna().all()
    assert reason in readings.faults[4]["feed.flow"]


def test_a_log_without_times(read):
    readings = read("Shift,Feed flow (t/h)\nA,36.000\nAverage,36\n")
    assert readings.table["time"].isna().all()
    assert readings.table["feed.flow"][0] == pytest.approx(10)
    assert list(readings.faults) == [3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        (HEADER, "holds readings"),
        ("Time,Feed flow\n2025-10-12,5", '"Feed flow" has no unit'),
        ("Time,steam_flow_m3_h\n2025-10-12,5", "steam_flow_m3_h.*mass flow"),
        ("Time,Steam flow\n,m3/h\n2025-10-12,5", "Steam flow.*mass flow"),
        ("Feed Brix (kg)\n5", "give Brix in"),
        ("Feed flow (t/h),Feed rate (kg/h)\n5,5", r"both give feed\.flow"),
        ("Effect 4 Brix\n50", "effects 1 to 3"),
        ("Feed flow (kg/h);Feed Brix\n180.000;15", r'line 2.*"180\.000" may be 180 or 180000'),
        ('Feed flow (kg/h),Feed Brix\n"1,500",15', r"may be 1\.5 or 1500"),
        ("Feed Brix,Product Brix\n15,2,68,1", "decimal commas need semicolons"),
        ("Time,Feed Brix\n08:00,15", "not a date"),
        ("Time,Feed Brix\n13/01/2025,15\n01/13/2025,15", "line 2 has the day first.*line 3"),
        (CLEAN + CLEAN.replace("kg/h", "t/h"), "header on line 4 differs"),
        ("Feed flow\nt/h\n5\nkg/h\n5000", '"t/h" and "kg/h"'),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("<html><table>", "HTML"),
    ],
)
def test_refusals_name_the_cause(read, text, message):
    with pytest.raises(CaseError, match=message):
        read(text)


def test_too_many_rows_are_refused(read, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 2)
    with pytest.raises(CaseError, match="more than 2 rows"):
        read(CLEAN)


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.append(["Feed flow (t/h)", "is on the next sheet"])
    sheet = book.create_sheet("Log")
    sheet.append(["Campaign 2025"])
    sheet.append(["Date", *HEADER.split(",")])
    sheet.append([date(2025, 10, 12), time(8), 180000, 0.152, 1.95, "118,5"])
    sheet.append([45943, time(20, 30), 198000, 15, -0.125, 117])
    sheet["D3"].number_format = "0.0%"
    sheet["D4"].number_format = '0.0" %"'
    return book


def test_a_workbook_with_its_log_on_a_later_sheet(tmp_path, book):
    book.save(tmp_path / "log.xlsx")
    readings = read_readings(tmp_path / "log.xlsx", {}, NAMES)
    assert_clean(readings)
    assert list(readings.table["line"]) == [3, 4]
    assert pd.api.types.is_datetime64_dtype(readings.table["time"])


def test_two_sheets_that_disagree_are_refused(tmp_path, book):
    book.copy_worksheet(book["Log"])["C3"] = 170000
    book.save(tmp_path / "log.xlsx")
    with pytest.raises(CaseError, match=r'"Log".* and sheet "Log Copy".*differ at 2025-10-12'):
        read_readings(tmp_path / "log.xlsx", {}, NAMES)


def test_a_workbook_with_a_broken_sheet_is_refused(tmp_path, book):
    book.save(tmp_path / "log.xlsx")
    with zipfile.ZipFile(tmp_path / "log.xlsx") as good, zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as bad:
        for name in good.namelist():
            bad.writestr(name, good.read(name)[:-200] if name.endswith("sheet2.xml") else good.read(name))
    with pytest.raises(CaseError, match="damaged"):
        read_readings(tmp_path / "bad.xlsx", {}, NAMES)

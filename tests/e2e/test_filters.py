"""--where, against the same selections in pandas."""

import numpy as np
import pandas as pd
import pytest
from conftest import kinscan, kinscan_json
from test_mpi import on

ROWS = 60
ROW = np.arange(ROWS)
TIMES = pd.Timestamp("2019-12-30 22:00", tz="UTC") + pd.to_timedelta(ROW * 26, "h")
TABLE = pd.DataFrame(
    {
        "x": ROW % 5 / 10,
        "a<b": ROW % 7 + 0.5,
        "shop": np.array(["north", "south", "", "caf\xe9", "<=5", "NA"])[ROW % 6],
        "size": np.where(ROW % 4, ROW % 9 + 5.0, np.nan),
        "price": [f"{1000 + row // 2:,}.{row % 2 * 5}".translate(str.maketrans(",.", ".,")) for row in ROW],
        "code": 2**60 + ROW * 3,
        "day": TIMES.strftime("%Y-%m-%d"),
        "time": TIMES.tz_convert("Etc/GMT-5").astype(str),
        "big!": ROW % 2,
        "u=v": ROW % 3,
    }
)
READING = ["--columns", "x,a<b"]
EVERY_ROW = ["--rows", 0, "-m", "kdtree-pre", "-k", ROWS]


@pytest.fixture(autouse=True)
def table(in_scratch_folder):
    TABLE.to_csv("table.csv", index=False)


def flags(*conditions):
    return [word for condition in conditions for word in ("--where", condition)]


def select(*conditions, data=("table.csv", *READING), **options):
    found = kinscan_json("search", *data, *EVERY_ROW, *flags(*conditions), **options)
    return sorted(match["row"] for match in found["rows"]), " ".join(found["notes"])


def rows_where(mask):
    return [row for row in ROW[np.asarray(mask)] if row != 0]


SELECTIONS = {
    "x<=0.1": TABLE.x <= 0.1,
    "x<0.3 & X > 0.1": TABLE.x == 0.2,
    "x>=30% & x!=0.4": TABLE.x == 0.3,
    "x=0.1 & x=0.3": TABLE.x.isin([0.1, 0.3]),
    "a<b<2": TABLE["a<b"] < 2,
    "a<b=1.5": TABLE["a<b"] == 1.5,
    "big!=1": TABLE["big!"] == 1,
    "big!!=1": TABLE["big!"] != 1,
    "u=v>=2": TABLE["u=v"] == 2,
    "shop=<=5": TABLE.shop == "<=5",
    "shop= & shop=NA": TABLE.shop.isin(["", "NA"]),
    "shop = cafe\u0301 & shop=north": TABLE.shop.isin(["caf\xe9", "north"]),
    "shop!=north & shop!=south": TABLE.shop.isin(["caf\xe9", "<=5"]),
    "size<10": TABLE["size"] < 10,
    "size!=10": TABLE["size"].notna() & (TABLE["size"] != 10),
    "price>1010.5": ROW > 21,
    f"code>{2**60 + 4}": ROW > 1,
    "day>=2020 & day<2020-02": (TIMES.year == 2020) & (TIMES.month == 1),
    "day>2020-01": TIMES >= "2020-02-01",
    "time<=2020-01-10": TIMES.tz_convert("Etc/GMT-5").strftime("%F") <= "2020-01-10",
    "time>2020-02-29T12:00:00-02:00": TIMES > "2020-02-29 14:00",
    "time>=2020-01-02T02:00Z": ROW >= 2,
}


@pytest.mark.parametrize("conditions", SELECTIONS)
def test_conditions(conditions):
    expected = rows_where(SELECTIONS[conditions])
    assert expected and select(*conditions.split(" & "))[0] == expected


def test_on_an_index():
    kinscan("index", "table.csv", *READING, "-o", "table.kin")
    assert select("x>0.1", "size<10", data=["table.kin"])[0] == rows_where((TABLE.x > 0.1) & (TABLE["size"] < 10))


def test_on_categories_and_on_a_feature_with_missing_cells():
    data = ["table.csv", "--columns", "x,size", "--categories", "shop"]
    rows, notes = select("size!=10", "shop=south", "shop=north", data=data)
    assert rows == rows_where(TABLE["size"].notna() & (TABLE["size"] != 10) & (ROW % 6 < 2)) and "the 15 rows" in notes
    assert select("size=", data=data)[0] == rows_where(TABLE["size"].isna())


@pytest.mark.parametrize(
    ("condition", "count", "note"),
    [
        ("shop=nroth", 0, "no row has shop = 'nroth'; the nearest value is 'north'"),
        ("shop!=South", 39, "no row has shop = 'South'; the nearest value is 'south'"),
        ("size=10", 0, "the nearest value is '10.0'"),
        ("x=0.27", 0, "the nearest value is '0.3'"),
        ("x>7", 0, "no row has x > '7'; the nearest value is '0.4'"),
        ("day<1999", 0, "the nearest value is '2019-12-30'"),
        ("size>0", 45, "leaves out the 15 rows in which the value is missing"),
    ],
)
def test_notes(condition, count, note):
    rows, notes = select(condition)
    assert len(rows) == count and note in notes


@pytest.mark.parametrize(
    ("condition", "cause"),
    [
        ("sise>=3", "no column 'sise' to filter by; the nearest is 'size'"),
        ("x<many", "holds numbers, and 'many' is not one"),
        ("x<1,234", "could be two numbers"),
        ("day>01/02/2020", "a date such as 2024-03-09"),
        ("day>2021-02-29", "a date such as 2024-03-09"),
        ("shop>5", "holds no number to compare with 5; row 0 has 'north'"),
    ],
)
def test_refusals(condition, cause):
    assert cause in kinscan("search", "table.csv", *READING, *EVERY_ROW, "--where", condition, status=1).stderr


@pytest.mark.mpi
def test_processes_agree_on_rows_and_notes():
    call = ["search", "table.csv", *READING, "--rows", "1,6,11", "-m", "scan", *flags("x!=0.27", "a<b<6", "size>6")]
    alone = kinscan_json(*call)
    assert alone["rows"] and len(alone["notes"]) >= 2 and kinscan_json(*call, **on(3)) == alone

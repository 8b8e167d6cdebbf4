"""A daily record reads the same however it was saved."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hydrocore.io import ReadError, ReadWarning

DAYS = pd.date_range("1999-12-20", periods=60)
FLOWS = np.random.default_rng(0).lognormal(6.5, 1, 60).round(2)


def table(date="%Y-%m-%d", number="{}".format, separator=",", header="Date{}Flow"):
    rows = (
        f'"{day.strftime(date)}"{separator}"{number(flow)}"\n'
        for day, flow in zip(DAYS, FLOWS, strict=True)
    )
    return header.format(separator) + "\n" + "".join(rows)


def continental(flow):
    return f"{flow:,}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "clean": table(),
    **{
        spelling: table(spelling)
        for spelling in (
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d-%b-%Y",
            "%B %d, %Y",
            "%a %d %b %Y",
            "%Y-%m-%dT00:00:00Z",
            "%m/%d/%Y 12:00 AM",
        )
    },
    "utf-16": table().encode("utf-16"),
    "thousands": table(number="{:,}".format),
    "continental": table("%d.%m.%Y", continental, ";", "Datum{}Abfluss").encode("utf-8-sig"),
    "upper case, title, footer, empty rows": "River Test, 1999\n\n"
    + table().upper().replace("\n", "\n,\n", 9)
    + "\nTotal,3\nEnd of file\n",
    "three columns of date": table("%Y|%m|%d", header="Year,Month,Day{}Q").replace("|", '","'),
}


def check(found):
    assert found.date.tolist() == DAYS.tolist()
    assert (found.value.tolist(), found.attrs["kind"]) == (FLOWS.tolist(), "series")


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_record(read, form):
    check(read(FORMS[form]))


def test_years_of_two_digits_need_their_century(read):
    check(read(table("%d/%m/%y"), last_year=2000))


def test_a_repeated_date_is_reported(read):
    with pytest.warns(ReadWarning, match=r"lines 2, 62"):
        read(table() + "1999-12-20,5\n")


def workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in (
            ["Daily flows"],
            [],
            ["station", "date", "flow (m3/s)"],
            *([42, *each] for each in zip(DAYS, FLOWS, strict=True)),
        ):
            sheet.append(row)
        for cell in sheet["A"]:
            cell.number_format = "00000"
    book.save(file)
    return file.getvalue()


def test_a_workbook(read):
    found = read(workbook(["a"]))
    check(found)
    assert (found.site[0], found.line[0], found.attrs["units"]) == ("00042", 4, "m3/s")
    with pytest.raises(ReadError, match="sheet="):
        read(workbook(["a", "b"]))
    check(read(workbook(["a", "b"]), sheet="b"))

"""A CSV gives the values that were typed into it, or an error that names the cause."""

import pytest

from hydrocore.io import ReadError, ReadWarning

CLEAN = "year,discharge\n1950,400.5\n1951,1100\n1952,900\n1953,2440.25\n"
ROWS = CLEAN.partition("\n")[2]
FLOWS = [400.5, 1100, 900, 2440.25]
SEMICOLONS = CLEAN.replace(",", ";")


def flows(table, site=""):
    return table.value[table.site == site].dropna().tolist()


SAME_TABLE = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "spaces": CLEAN.replace(",", "   "),
    "separator hint": "sep=;\n" + SEMICOLONS,
    "line break in a heading": 'year,"peak\nflow"\n' + ROWS,
    "utf-32": CLEAN.encode("utf-32"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "trailing separators": CLEAN.replace("\n", ",\n") + ",,\n",
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted thousands": CLEAN.replace("1100", '"1,100"'),
    "thousands points": SEMICOLONS.replace(".", ",").replace("2440", "2.440"),
    "thousands spaces": CLEAN.replace("1100", "1\u00a0100"),
    "title": "Annual peak flow\n\n" + CLEAN,
    "metadata": "Station,12345\nYear,2024\n" + CLEAN,
    "units": "Year,Q\n,m3/s\n" + ROWS,
    "footer": CLEAN + "Total,4840.75\nSource: river authority, 2020\n",
    "repeated header": CLEAN.replace("1952", "year,discharge\n1952"),
    "no header": ROWS,
    "title and no header": "Annual peak flow\n" + ROWS,
    "unknown names": "Jahr,Abfluss\n" + ROWS,
    "one column": "flow\n400.5\n1100\nNA\n900\n2440.25\n",
    "one column and no header": "400.5\n1100\n900\n2440.25\n",
    "one column of decimal commas": "flow\n400,5\n1100\n900\n2440,25\n",
    "row numbers": "id,year,flow\n1,1950,400.5\n2,1951,1100\n3,1952,900\n4,1953,2440.25\n",
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_table_reads_the_same_however_it_was_saved(read, form):
    assert flows(read(SAME_TABLE[form])) == FLOWS


REFUSED = {
    "empty": ("", "no data"),
    "header only": ("year,discharge\n", "no rows of numbers"),
    "workbook": (b"PK\x03\x04", "not a workbook"),
    "years only": ("year\n1950\n1951\n", "no column of flows"),
    "empty column": ("year,flow\n1950,\n1951,\n", "flow has no values"),
    "word in first row": (CLEAN.replace("400.5", "c. 400"), "line 2: 'c. 400'"),
    "word in last row": (CLEAN.replace("2440.25", "lost"), "line 5: 'lost'.*missing="),
    "bound in last row": ("flow\n1\n2\n>3\n", "line 4: '>3'"),
    "word in a lone column": ("level\n1\noops\n3\n4\n5\n", "line 3: 'oops'"),
    "infinity": (CLEAN.replace("900", "1e999"), "line 4.*not a finite number"),
    "footnote mark": (CLEAN.replace("900", "900\u00b2"), "line 4"),
    "spreadsheet error": ("flow,year\n1,1950\n#REF!,1951\n3,1952\n", "line 3: '#REF!'"),
    "unquoted thousands": (CLEAN.replace("1100", "1,100"), "line 3 has 3 fields"),
    "unquoted decimal commas": ("year,flow\n1950,4,5\n1951,6,5\n", "line 2 has 3 fields"),
    "mixed decimal marks": (SEMICOLONS.replace("2440.25", "2440,25"), "line 5.*decimal"),
    "mistyped year": (CLEAN.replace("1953", "l953"), "line 5: 'l953'"),
    "no year in first row": (CLEAN.replace("1950", ""), "line 2: ''"),
    "two-digit years": ("date,flow\n1/2/50,4\n1/2/51,5\n", "line 2.*last_year="),
    "no such date": ("date,flow\n2001-02-28,4\n2001-02-30,5\n", "line 3: there is no such date"),
    "both date orders": ("date,flow\n13/01/2001,4\n01/13/2002,5\n", "line 2 has the day first"),
    "blank site": ("site,year,flow\nA,1950,4\n,1951,5\n", "line 3 has no site"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_an_unreadable_table_is_refused_with_its_cause(read, form):
    content, cause = REFUSED[form]
    with pytest.raises(ReadError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        (
            "year;flow\n1950;1.100\n1951;900\n",
            "line 2.*decimal=",
            {"decimal": "comma"},
            [1100, 900],
        ),
        ('year,flow\n1950,"1,100"\n1951,9\n', "line 2.*decimal=", {"decimal": "point"}, [1100, 9]),
        ("year,a,b\n1950,1,2\n1951,3,4\n", r"2 \(a\), 3 \(b\).*column=", {"column": "B"}, [2, 4]),
        (
            "date,flow\n01/02/2001,4\n01/03/2002,6\n",
            "line 2.*date_order='dmy'",
            {"date_order": "dmy"},
            [4, 6],
        ),
        ("1950,1,2\n1951,3,4\n", "column=", {"column": "2"}, [1, 3]),
        ("flow\n4,5\n6,5\n", "delimiter=", {"delimiter": ";"}, [4.5, 6.5]),
        ("flow\n4\n-9999.0\n6\n", "line 3.*missing=", {"missing": ["-9999"]}, [4, 6]),
        ("flow\n4\n999\n6\n", "line 3.*missing=", {"missing": ["999"]}, [4, 6]),
        ("flow\n8000\n9999\n", "line 3.*keep_suspect=", {"keep_suspect": True}, [8000, 9999]),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(
    read, content, message, options, expected
):
    with pytest.raises(ReadError, match=message):
        read(content)
    assert flows(read(content, **options)) == expected


def test_999_among_like_values_is_a_flow(read):
    assert flows(read("flow\n800\n999\n1200\n")) == [800, 999, 1200]


def test_three_decimals_in_a_comma_separated_file_are_decimals(read):
    assert flows(read("year,flow\n1950,71.852\n1951,50.403\n")) == [71.852, 50.403]


def test_lines_that_are_not_data_are_listed(read):
    text = "Title\n" + CLEAN + "#1954,700\nMean,1210\n"
    assert read(text).attrs["skipped_lines"] == [1, 7, 8]


def test_site_numbers_stay_text(read):
    peaks = read("station,year,flow\n007,1950,1\n7,1950,2\n007,1951,3\n")
    assert (flows(peaks, "007"), flows(peaks, "7")) == ([1, 3], [2])


def test_sites_under_an_unknown_name_are_not_pooled(read):
    text = "Folyo,year,flow\nA,1950,1\nA,1951,2\nB,1950,3\nB,1951,4\n"
    with pytest.warns(ReadWarning, match="Folyo is read as the site"):
        assert flows(read(text), "B") == [3, 4]
    assert flows(read(text, site_column="folyo", site="B"), "B") == [3, 4]


@pytest.mark.parametrize(
    "dates",
    [
        ("1950-03-27", "1950-11-20"),
        ("1950/03/27 00:00:00", "1950/11/20 12:30:00"),
        ("27.03.1950", "20.11.1950"),
        ("3/27/1950", "11/20/1950"),
        ("27 Mar 1950", '"November 20, 1950"'),
        ("19500327", "19501120"),
        ("1950/51", "1951/52"),
        ("18349", "18587"),
    ],
)
def test_two_peaks_of_one_calendar_year_may_belong_to_two_water_years(read, dates):
    peaks = read("date,flow\n{},4\n{},5\n".format(*dates))
    assert peaks.year.tolist() == [1950, 1951]


def test_the_date_of_the_peak_outranks_other_dates(read):
    peaks = read("ag_dt,peak_va,peak_dt\n,4,1950-03-27\n,5,1951-03-27\n")
    assert peaks.year.tolist() == [1950, 1951]


def test_a_windows_code_page_is_read_with_a_note(read):
    with pytest.warns(ReadWarning, match="cp1252"):
        assert read("site,flow\nOrl\u00e9ans,4\n".encode("cp1252")).site.tolist() == [
            "Orl\u00e9ans"
        ]


def test_a_repeated_year_is_reported(read):
    with pytest.warns(ReadWarning, match=r"more than one peak in 1952 \(lines 4-5\)"):
        assert flows(read(CLEAN.replace("1953", "1952"))) == FLOWS


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,0101,0214\n1950,1,4\n1951,2,\n1952,3,6\n", {}),
        ("site,1950,1951,1952\n0101,1,2,3\n0214,4,,6\n", {}),
        ("year;0101;0214\n1950;1;4\n1951;2;-9999\n1952;3;6\n", {"wide": True, "missing": -9999}),
    ],
)
def test_a_wide_table_gives_a_site_a_column(read, text, options):
    table = read(text, **options)
    assert (flows(table, "0101"), flows(table, "0214")) == ([1, 2, 3], [4, 6])
    assert table.year.tolist() == [1950, 1951, 1952] * 2


def test_a_negative_code_is_judged_at_its_own_site(read):
    levels = "".join(f"tide,{1950 + i},{-0.5 - i}\n" for i in range(8))
    content = "site,year,value\n" + levels + "river,1950,4\nriver,1951,-1\nriver,1952,6\n"
    with pytest.warns(ReadWarning, match=r"site river: line 11: -1 looks like"):
        table = read(content)
    assert flows(table, "river") == [4, 6]
    assert len(flows(table, "tide")) == 8

"""What a column holds decides its role, and a column that changes the meaning is told of."""

import numpy as np
import pandas as pd
import pytest

from hydrocore.io import ReadError, ReadWarning

DAYS = pd.date_range("1999-01-01", "2001-12-31")
FLOWS = np.random.default_rng(1).lognormal(3, 1, DAYS.size).round(2)
GRADES = np.random.default_rng(2).integers(1, 4, DAYS.size)


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def assert_is_the_record(table):
    assert table.attrs["kind"] == "series"
    np.testing.assert_array_equal(table.date, DAYS)
    np.testing.assert_array_equal(table.value, FLOWS)


@pytest.mark.parametrize(("value", "flag"), [("RR", "Q_RR"), ("Value", "Flow Grade")])
def test_a_few_whole_numbers_are_a_flag_whatever_their_name(read, value, flag):
    assert_is_the_record(read(csv(Date=DAYS, **{flag: GRADES, value: FLOWS})))


def test_a_unit_outranks_a_word(read):
    table = read("Year,Peak WL (m),Abfluss (m3/s)\n1950,2.1,400\n1951,3.4,900\n")
    assert (table.value.tolist(), table.attrs["units"]) == ([400, 900], "m3/s")


@pytest.mark.parametrize(
    "parts",
    [
        {"Jahr": DAYS.year, "Monat": DAYS.month, "Tag": DAYS.day},
        {"rok": DAYS.year, "miesiac": DAYS.month, "dzien": DAYS.day},
        {"site": "A", "year": DAYS.year, "doy": DAYS.day_of_year},
    ],
)
def test_a_date_in_parts_is_not_a_year_of_peaks(read, parts):
    assert_is_the_record(read(csv(**parts, flow=FLOWS)))


def test_months_of_a_water_year_fall_in_their_calendar_year(read):
    years = DAYS.year + (DAYS.month >= 10)
    with pytest.warns(ReadWarning, match="starts in month 10"):
        table = read(csv(water_year=years, month=DAYS.month, day=DAYS.day, flow=FLOWS))
    assert_is_the_record(table)


def test_camels_has_no_header(read):
    rows = (
        f"01547700 {day:%Y %m %d} {flow:8.2f} A\n" for day, flow in zip(DAYS, FLOWS, strict=True)
    )
    table = read("".join(rows) + "01547700 2002 01 01  -999.00 M\n")
    assert_is_the_record(table[:-1])
    assert (table.site[0], table.attrs["units"], table.value.count()) == ("01547700", "cfs", 1096)


def test_a_row_a_month_is_unfolded(read):
    months = pd.DataFrame({"year": DAYS.year, "month": DAYS.month, "day": DAYS.day, "q": FLOWS})
    wide = months.pivot(index=["year", "month"], columns="day", values="q").add_prefix("Flow")
    assert_is_the_record(read(wide.to_csv()))


@pytest.mark.parametrize(
    "top",
    [
        "station,id,39105\nstation,name,Flow Moss\ndataType,units,m3/s\ndata,last,2001-12-31\n",
        "# Station no.: 39105\n# Unit of measure: m3/s\n# missing values: -1.000\n#\nDate,Value\n",
        "#SANR39105|*|SNAMEOberau|*|\n#CUNITm3/s|*|RINVAL-777.0|*|\n",
    ],
)
def test_a_table_is_found_below_its_description(read, top):
    table = read(top + csv(date=DAYS, flow=FLOWS).partition("\n")[2])
    assert_is_the_record(table)
    assert (table.site[0], table.attrs["units"]) == ("39105", "m3/s")


def test_a_code_that_the_header_states_is_missing(read):
    table = read("# missing values: -777\nyear,flow\n1950,4\n1951,-777\n1952,6\n")
    np.testing.assert_array_equal(table.value, [4, np.nan, 6])


@pytest.mark.parametrize(
    ("name", "flow", "stage"),
    [
        ("parameter_code", "00060", "00065"),
        ("Analysis", "Discharge (m3/s)", "Water Level (m)"),
        ("Enhet", "m3/s", "m"),
    ],
)
def test_stages_are_not_pooled_with_flows(read, name, flow, stage):
    labels = {name: np.repeat([stage, flow], DAYS.size)}
    text = csv(date=[*DAYS, *DAYS], **labels, value=[*FLOWS / 7, *FLOWS])
    with pytest.warns(ReadWarning, match="water levels.*left out.*where="):
        assert_is_the_record(read(text))
    stages = read(text, where={name: stage})
    assert stages.attrs["quantity"] == "stage"
    np.testing.assert_allclose(stages.value, FLOWS / 7)


def test_two_units_of_flow_are_refused(read):
    text = "year,unit,value\n1950,cfs,3500\n1951,cfs,900\n1952,m3/s,60\n1953,m3/s,70\n"
    with pytest.raises(ReadError, match="where='unit=cfs'"):
        read(text)
    assert read(text, where="unit=cfs").value.tolist() == [3500, 900]


@pytest.mark.parametrize(
    "name", ["monitoring_location_id", "code_station", "Messstelle", "grdc_no"]
)
def test_rivers_of_different_years_are_two_records(read, name):
    table = read(
        csv(**{name: np.repeat(["A1", "B2"], 10)}, year=range(1950, 1970), flow=FLOWS[:20])
    )
    assert table.groupby("site").year.min().to_dict() == {"A1": 1950, "B2": 1960}


def test_an_unused_column_that_splits_the_rows_is_told_of(read):
    text = csv(year=range(1950, 1970), flow=FLOWS[:20], asema=np.repeat(["Oulu", "Kemi"], 10))
    with pytest.warns(ReadWarning, match="asema splits the rows.*site_column='asema'"):
        read(text)
    assert read(text, site_column="asema").site.nunique() == 2


def network(odd):
    flows = np.random.default_rng(3).normal(1000, 60, 600).round(1).astype(object)
    flows[45] = odd
    return csv(site=np.repeat(range(101, 121), 30), year=[*range(1950, 1980)] * 20, flow=flows)


def test_nines_among_flows_of_their_size_are_a_flow(read):
    assert read(network(999.9)).value[45] == 999.9


@pytest.mark.parametrize("odd", [9999, 32767, -9999, "broken"])
def test_one_odd_value_does_not_stop_a_network(read, odd):
    with pytest.warns(ReadWarning, match="site 102: line 47"):
        table = read(network(odd))
    assert np.flatnonzero(table.value.isna()).tolist() == [45]


def test_the_end_of_the_last_day_of_a_year_is_in_one_year(read):
    table = read("date,flow\n1999-12-31 22:00,1\n1999-12-31 23:00,2\n1999-12-31 24:00,3\n")
    assert (table.date[2], table.year[2]) == (pd.Timestamp("2000-01-01"), 2000)


def test_summer_time_leaves_no_hour_twice(read):
    hours = pd.date_range("2020-10-31", periods=72, freq="h", tz="America/New_York")
    rows = (f"USGS\t01\t{hour:%Y-%m-%d %H:%M\t%Z}\t5{i}\n" for i, hour in enumerate(hours))
    rdb = "agency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\n5s\t15s\t20d\t6s\t14n\n" + "".join(rows)
    for text in (rdb, csv(time=hours, flow=FLOWS[:72])):
        np.testing.assert_array_equal(read(text).date, hours.tz_convert("EST").tz_localize(None))


def test_a_dry_day_is_no_flow(read):
    rows = (f"USGS\t01\t2000-01-0{day}\t{flow}\n" for day, flow in enumerate([3, "Dry", 2], 1))
    with pytest.warns(ReadWarning, match="Dry in place of a flow is read as no flow"):
        table = read("agency_cd\tsite_no\tdatetime\t1_00060_00003\n" + "".join(rows))
    assert table.value.tolist() == [3, 0, 2]


def test_a_file_of_stages_is_named_as_that(read):
    table = read("agency_cd\tsite_no\tdatetime\t1_00065_00003\nUSGS\t01\t2000-01-01\t3.5\n")
    assert (table.attrs["quantity"], table.attrs["units"]) == ("stage", "ft")


def test_only_a_leap_day_shows_the_century(read):
    dates = DAYS.strftime("%m/%d/%y")
    assert_is_the_record(read(csv(date=dates, flow=FLOWS)))
    with pytest.raises(ReadError, match="last_year="):
        read(csv(date=dates[:400], flow=FLOWS[:400]))


def test_shuffled_years_under_an_unknown_name_are_years(read):
    years = np.random.default_rng(4).permutation(np.arange(1950, 1990))
    np.testing.assert_array_equal(read(csv(Rok=years, Qmax=FLOWS[:40])).year, years)


@pytest.mark.parametrize(
    "date",
    ["1970年4月20日", "1970. 04. 20.", "20 avr. 1970", "20 de abril de 1970", "20/04/1970 00h00"],
)
def test_dates_of_other_languages(read, date):
    assert read(f"Date;Q\n{date};5,1\n").date[0] == pd.Timestamp("1970-04-20")


def test_months_and_clocks_with_no_separator(read):
    months = pd.date_range("1980-10-01", periods=30, freq="MS")
    np.testing.assert_array_equal(read(csv(Mes=months.strftime("%Y%m"), Q=FLOWS[:30])).date, months)
    hours = pd.date_range("2020-01-01", periods=48, freq="h")
    text = csv(Date=hours.strftime("%Y%m%d"), Time=hours.strftime("%H%M"), Flow=FLOWS[:48])
    np.testing.assert_array_equal(read(text).date, hours)


def test_a_time_that_is_not_understood_is_told_of(read):
    with pytest.warns(ReadWarning, match="Dag is not read as a time"):
        read(csv(Dag=DAYS.strftime("%Y-%j"), Q=FLOWS))


def test_tables_side_by_side_keep_their_own_times(read):
    rows = (f"{1500 + i},4.5,{f'{1990 + i},7.5' if i < 20 else ','}\n" for i in range(400))
    text = "Year,Flow A,Year,Flow B\n" + "".join(rows)
    with pytest.warns(ReadWarning, match="the times are those of 3"):
        assert read(text, column="Flow B").year.tolist() == list(range(1990, 2010))
    with pytest.raises(ReadError, match="dates of their own"):
        read(text, wide=True)


def test_a_depth_of_runoff_does_not_outrank_the_peak(read):
    with pytest.raises(ReadError, match="column="):
        read("Year,Peak,Annual runoff (mm)\n1970,197.6,309.5\n1971,173.3,272.2\n")


def test_a_split_year_starts_in_its_first(read):
    header = "Year,Oct,Nov,Dec,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep\n"
    with pytest.warns(ReadWarning, match="starts in month 10"):
        table = read(header + "1980/81" + ",2.5" * 12 + "\n1981/82" + ",3.5" * 12)
    np.testing.assert_array_equal(table.date, pd.date_range("1980-10-01", periods=24, freq="MS"))


def test_a_total_for_a_period_is_no_peak(read):
    assert read("year,flow\n1970,4\n1971,5\n1972,6\n1970-1972,15\n").value.tolist() == [4, 5, 6]


def test_mixed_decimal_marks_are_doubted(read):
    with pytest.warns(ReadWarning, match="'95.711' is read as 95711"):
        read("year;flow\n1970;197,65\n1971;173,3\n1972;95.711\n")
    assert read("year;flow\n1970;897,5\n1971;1.230\n").value[1] == 1230


def test_sites_that_are_named_only_on_their_first_row_are_refused(read):
    sites = ["A", "", "", "", "B", "", "", ""]
    with pytest.raises(ReadError, match="line 3 has no site"):
        read(csv(site=sites, year=[*range(1950, 1954)] * 2, flow=FLOWS[:8]))


def test_full_width_digits_are_digits(read):
    assert read("year,flow\n1950,\uff14\uff10\n1951,7\n").value.tolist() == [40, 7]

"""The real daily records, read with pandas alone."""

import pandas as pd

DAILY = [
    "03335000_wildcat_creek.rdb",
    "03331500_tippecanoe.rdb",
    "07297910_prairie_dog_town_fork.rdb",
    "04JD005_Daily_Flow_ts.csv",
]


def daily_flow(shared_data, name):
    path = shared_data / "records/daily" / name
    if name.endswith(".csv"):
        table = pd.read_csv(path).dropna(subset="Flow")
        return pd.Series(table["Flow"].to_numpy(float), pd.to_datetime(table["Date"]))
    table = pd.read_csv(path, sep="\t", comment="#", dtype=str).iloc[1:]
    column = next(name for name in table if name.endswith("_00060_00003"))
    return pd.Series(
        pd.to_numeric(table[column], errors="coerce").to_numpy(), pd.to_datetime(table["datetime"])
    )

"""Fuzz the file readers with atheris. A file must be read, or refused with a `ReadError`.

python tools/fuzz_readers.py FOLDER_OF_SAMPLES -max_total_time=600

libFuzzer adds what it finds to the folder, so give it a copy.
"""

import contextlib
import sys
import tempfile
import warnings
from pathlib import Path

import atheris
import openpyxl

with atheris.instrument_imports(include=["hydrocore.io"]):
    import hydrocore as hc
    import hydrocore.io._files  # else it loads later, and gives the fuzzer no feedback

OPTIONS = (
    {},
    {"date_order": "dmy", "last_year": 2020, "decimal": "comma"},
    {"wide": True, "keep_suspect": True, "missing": ["-9999", "x"]},
    {"column": 2, "date_column": 1, "site": "1"},
)
SPECIFICATION = b"\nSPECIFICATION\n"  # what follows this in a sample is saved as its .psf


def save_as_workbook(content, path):
    book = openpyxl.Workbook()
    for line in content.decode("ascii", "ignore").splitlines()[:50]:
        cells = "".join(filter(str.isprintable, line)).split(",")[:20]
        book.active.append([float(cell) if cell.isdigit() else cell for cell in cells])
    book.save(path)


def read(content, folder):
    choice, path = sum(content) % 41, folder / "sample.txt"
    content, _, specification = content.partition(SPECIFICATION)
    if choice == 40:
        save_as_workbook(content, path)
    else:
        path.write_bytes(content)
    path.with_suffix(".psf").unlink(missing_ok=True)
    if specification:
        path.with_suffix(".psf").write_bytes(specification)
    with contextlib.suppress(hc.io.ReadError):
        table = hc.io.read(path, **OPTIONS[choice % 8 if choice % 8 < len(OPTIONS) else 0])
        assert not table.value.abs().eq(float("inf")).any()
        if table.attrs["format"] == "watstore":
            for _, site in table.groupby("site"):
                hc.io.bulletin17c_arguments(site)


if __name__ == "__main__":
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", hc.io.ReadWarning)
    with tempfile.TemporaryDirectory() as name:
        atheris.Setup(sys.argv, lambda content: read(content, Path(name)))
        atheris.Fuzz()

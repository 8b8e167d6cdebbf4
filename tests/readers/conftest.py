import pytest

import hydrocore as hc


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, name="record.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return hc.io.read(path, **options)

    return write_and_read

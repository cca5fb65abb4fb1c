"""Line ends, in text that is longer than the blocks in which they are converted."""

import pytest

from windpipe.readers.containers.encoding import to_utf8
from windpipe.readers.containers.source import open_source


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\r\n", "\r"])
def test_every_kind_of_line_end_becomes_one_newline(mark, end):
    lines = ["Höhe", *map(str, range(50_000)), ""]
    assert to_utf8((mark + end.join(lines)).encode(), "a.csv") == ("\n".join(lines).encode(), None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(("last", "plain"), [("1\r\n", "1\n"), ("1\r2\r", "1\n2\n"), ("9 °C\r\n", "9 °C\n")])
def test_a_long_windows_file_is_made_plain_however_it_ends(tmp_path, encoding, last, plain):
    lines = [f"{number:05}" for number in range(150_000)]  # at seven bytes a line, some block ends inside a line end
    path = tmp_path / "long.csv"
    path.write_bytes(("\r\n".join(lines) + "\r\n" + last).encode(encoding))
    assert open_source(path).data == ("\n".join(lines) + "\n" + plain).encode()

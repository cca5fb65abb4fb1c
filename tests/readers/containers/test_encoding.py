"""Line ends, in text that is longer than the blocks in which they are converted."""

import pytest

from windpipe.readers.containers.encoding import to_utf8


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\r\n", "\r"])
def test_every_kind_of_line_end_becomes_one_newline(mark, end):
    lines = ["Höhe", *map(str, range(50_000)), ""]
    assert to_utf8((mark + end.join(lines)).encode(), "a.csv") == ("\n".join(lines).encode(), None)

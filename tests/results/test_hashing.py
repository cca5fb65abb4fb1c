"""A run finds each input, however its path is written, and reads it once to hash it."""

import hashlib
import time
from collections import Counter
from pathlib import Path

from workbench import manifest, mast_csv, serial

from windpipe.results import inputs


def test_a_file_that_two_sites_share_is_hashed_once_in_a_run_that_redoes_both(bench, monkeypatch):
    sites = [{"name": name, "data": "mast.csv"} for name in ("a", "b")]
    bench.write("mast.csv", mast_csv(days=31))
    bench.configure(*sites)
    bench.direct("--jobs", 1).succeeded()
    bench.write("mast.csv", mast_csv(days=32))
    time.sleep(0.1)  # past the tick of the disk's clock
    reads, digest_file = Counter(), inputs.digest_file
    monkeypatch.setattr(inputs, "digest_file", lambda path: reads.update([Path(path).name]) or digest_file(path))
    bench.direct("--jobs", 1).succeeded()
    assert (serial(bench.out / "a"), serial(bench.out / "b")) == (2, 2)
    assert reads == {"mast.csv": 1}


def test_every_way_of_writing_a_path_leads_to_the_file_that_is_hashed(bench, tmp_path_factory, monkeypatch):
    home, elsewhere = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("elsewhere")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(home))
    texts = [mast_csv(f"2021-{month:02}-01", 28) for month in range(1, 7)]
    for path, text in zip(("a.csv", "deep/er/b 2.csv", "deep/Höhe.csv", "c(1).csv"), texts, strict=False):
        bench.write(path, text)
    (home / "d.csv").write_bytes(texts[4].encode())
    (elsewhere / "e.csv").write_bytes(texts[5].encode())
    bench.configure({"name": "a", "data": ["./a.csv", "deep", "deep/../c(1).csv", "~/d.csv", str(elsewhere)]})
    bench.direct().succeeded()
    hashes = [file["sha256"] for file in manifest(bench.out / "a")["inputs"]]
    assert sorted(hashes) == sorted(hashlib.sha256(text.encode()).hexdigest() for text in texts)

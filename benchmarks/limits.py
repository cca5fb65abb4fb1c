"""The time and memory that it takes to refuse each small file that would grow without bound, under a cap of 2 GB.

    python benchmarks/limits.py

The cap is on each process's address space, as `ulimit -v` sets it. It needs Linux, and the extra `dev`.
"""

import os
import resource
import runpy
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import netCDF4

CAP_BYTES = 2_000_000_000
GROWING = runpy.run_path(str(Path(__file__).parents[1] / "tests/readers/containers/test_growth.py"))["GROWING"]


def empty_netcdf() -> bytes:
    """It declares two billion hours of wind, and stores none."""
    dataset = netCDF4.Dataset("a.nc", "w", memory=0)
    dataset.createDimension("time", 2 * 10**9)
    for name, meaning, unit in (("time", "time", "hours since 2000-01-01"), ("ws", "wind_speed", "m s-1")):
        variable = dataset.createVariable(name, "f8", ("time",), zlib=True, chunksizes=(10**6,))
        variable.setncatts({"standard_name": meaning, "units": unit})
    return bytes(dataset.close())


def nested_aliases() -> bytes:
    levels = (f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 200))
    return f"a0: &a0 [x]\n{''.join(levels)}sites: *a199\n".encode()


def refuse(command: str, path: Path) -> tuple[float, float]:
    """Seconds for the whole command, and the peak [MB] of its largest process."""
    start = time.perf_counter()
    process = subprocess.Popen(
        [Path(sys.executable).with_name("windpipe"), command, path],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)),
    )
    said = process.stderr.read()
    usage = os.wait4(process.pid, 0)[2]
    if "the limit" not in said or "Traceback" in said:
        sys.exit(f"{path.name} was not refused by its cause:\n{said}")
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


def main() -> None:
    print("| File | kB | Seconds | Peak MB |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for kind, make in (GROWING | {"NetCDF": empty_netcdf, "a config": nested_aliases}).items():
            size = (path := Path(folder, kind)).write_bytes(make())
            seconds, megabytes = refuse("run" if make is nested_aliases else "inspect", path)
            print(f"| {kind} | {size / 1e3:.1f} | {seconds:.1f} | {megabytes:.0f} |")


if __name__ == "__main__":
    main()

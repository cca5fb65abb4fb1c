"""Check that DTU's windkit reads the .tab files that windpipe writes back to windpipe's own hub-height wind.

    python benchmarks/validate_tab.py PEER_PYTHON [CONFIG]

PEER_PYTHON is the Python of an environment that has windkit. Exits with 1 if a mean differs by over 0.5%.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import windpipe
from windpipe.readers.files import read_file

TOLERANCE = 0.005  # a .tab has bins of 1 m/s, so it cannot hold the mean exactly
PEER = """
import json, sys, windkit
means = {tab: windkit.mean_wind_speed(windkit.read_bwc(tab, crs=4326), bysector=False).item() for tab in sys.argv[1:]}
print(json.dumps({"version": windkit.__version__, "means": means}))
"""


def main(peer_python: str, config: str = str(Path(__file__).parents[1] / "configs" / "example.yaml")) -> int:
    with tempfile.TemporaryDirectory() as out:
        results = windpipe.assess_config(config, out=out)
        tabs = sorted(Path(out).glob("[!_]*/*.tab"))
        answer = subprocess.run([peer_python, "-c", PEER, *tabs], check=True, stdout=subprocess.PIPE, text=True)
        peer = json.loads(answer.stdout.splitlines()[-1])
        print(f"| Site | Hub [m] | windpipe [m/s] | Its .tab, read by windpipe | By windkit {peer['version']} | Off |")
        print("|---|---|---|---|---|---|")
        errors = []
        for tab in tabs:
            written = read_file(tab)
            wind = results[tab.parent.name].table("wind").set_index("height_m")
            mean, theirs = wind.mean_speed_ms[written.height_m], peer["means"][str(tab)]
            errors.append(theirs / mean - 1)
            figures = f"{mean:.4f} | {written.share @ written.speed:.4f} | {theirs:.4f} | {errors[-1]:+.3%}"
            print(f"| {tab.parent.name} | {written.height_m:g} | {figures} |")
    return int(max(map(abs, errors)) > TOLERANCE)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))

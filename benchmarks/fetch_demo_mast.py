"""Copy BrightWind's demo mast out of the brightwind package (MIT licence), without installing or running it.

Usage: python benchmarks/fetch_demo_mast.py FOLDER
"""

import hashlib
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

REQUIREMENT = "brightwind==2.7.0"
WHEEL_SHA256 = "7f346914d3ee45f5ee511f05afb1b160815065fd99753a620e1ca9a4414b9cd6"
MEMBERS = (
    "brightwind/demo_datasets/demo_data.csv",
    "brightwind/demo_datasets/demo_cleaning_file.csv",
    "brightwind/demo_datasets/MERRA-2_NE_2000-01-01_2017-06-30.csv",
    "brightwind-2.7.0.dist-info/LICENSE.txt",
)


def fetch(folder: Path) -> None:
    targets = {member: folder / Path(member).name for member in MEMBERS}
    if all(target.is_file() for target in targets.values()):
        return
    with tempfile.TemporaryDirectory() as scratch:
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check", "--no-deps"]
        if subprocess.run([*download, "--only-binary", ":all:", "--dest", scratch, REQUIREMENT]).returncode:
            sys.exit(f"pip could not download {REQUIREMENT}. Check the network, and try again.")
        (wheel,) = Path(scratch).glob("*.whl")
        digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
        if digest != WHEEL_SHA256:
            sys.exit(f"{wheel.name} has SHA-256 {digest}, not {WHEEL_SHA256}. Nothing was taken from it.")
        folder.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(wheel) as archive:
            for member, target in targets.items():
                partial = target.with_suffix(".part")
                partial.write_bytes(archive.read(member))
                partial.replace(target)


if __name__ == "__main__":
    fetch(Path(sys.argv[1]))

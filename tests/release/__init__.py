"""What each release offered and wrote, in a folder named for it. `pin.py` makes the folder, and nothing changes it."""

import json
from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path for path in HERE.iterdir() if path.name[0].isdigit())


def record(folder):
    """A release's checksums and public surface."""
    return json.loads((folder / "release.json").read_text(encoding="ascii"))

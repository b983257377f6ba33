"""Keeps a release's interface, journal and recording. Run it once, on that release's own code:

git archive RELEASE | tar -xC /tmp/release
PYTHONPATH=/tmp/release/service:/tmp/release/simulators:tests python -m release.sample
"""

import shutil
import tempfile
from pathlib import Path

from release import interface
from rig.broker import Mosquitto

_WITHOUT_BOOT_ID = """
from radhaz.cli.app import main
from radhaz.daemon import checkpoint
checkpoint._machine_boot_id = str
main()
"""
"""As on a system that has none. Whoever opens the journal then tells its age by the wall clock alone."""


def main():
    with tempfile.TemporaryDirectory() as scratch, Mosquitto(folder := Path(scratch)) as broker:
        parts = {
            "flags": interface.flags(),
            "ship-file": interface.ship_file_keys(),
            "python": interface.python_names(),
            "commands": interface.command_keys(folder),
            "daemon": interface.daemon_keys(folder, broker, program=("-c", _WITHOUT_BOOT_ID)),
        }
        for name, lines in parts.items():
            lines = set(lines)
            lines -= {line.rpartition(" is ")[0] for line in lines}  # A key's type says that it is there.
            (interface.RELEASE / f"{name}.txt").write_text("\n".join(sorted(lines)) + "\n")
        for name in ("journal.sqlite", "recording.jsonl"):
            shutil.copy(folder / name, interface.RELEASE)


if __name__ == "__main__":
    main()

"""What `radhaz run` does."""

import signal
from pathlib import Path


def run_daemon(ship_path: Path) -> None:
    # Until the daemon listens for it, a reload would be fatal.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)

    from radhaz.daemon import process

    process.prepare()

    from radhaz.cli.service_log import service_log
    from radhaz.daemon.service import serve

    with service_log():
        serve(ship_path)

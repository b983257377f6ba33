"""The command line within this process, which saves a second of starting Python for each call."""

import json
from typing import NamedTuple

from typer.testing import CliRunner

from radhaz.cli.app import build_app


class Said(NamedTuple):
    stdout: str
    stderr: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.stdout.splitlines()]

    def values(self, key):
        return [line[key] for line in self.lines if key in line]


def command(*arguments):
    """Raises InputError, which the real command prints."""
    result = CliRunner().invoke(build_app(), list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return Said(result.stdout, result.stderr)

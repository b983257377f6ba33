"""What differs between the versions of Hamlib that may be installed."""

import re
import subprocess
from functools import cache

from rig.programs import need


@cache
def hamlib_version():
    said = subprocess.run([need("rigctld"), "--version"], capture_output=True, text=True, check=True).stdout
    return tuple(map(int, re.search(r"Hamlib (\d+)\.(\d+)", said).groups()))


def no_cache():
    """The options that the manual gives."""
    return "-C", "cache_timeout=0" + ",poll_interval=0" * (hamlib_version() >= (4, 6))

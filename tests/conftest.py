import pytest
from hypothesis import HealthCheck, settings

from rig.broker import Mosquitto

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as mosquitto:
        yield mosquitto


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of packing, and each worker must find the same ids."""
    return argname if isinstance(val, bytes) and not val.isascii() else None

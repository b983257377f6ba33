import pytest

from rig.lamps import decks


@pytest.fixture
async def run_deck():
    async with decks() as run:
        yield run

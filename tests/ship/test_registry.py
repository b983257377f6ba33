import pytest

from radhaz.errors import InputError
from radhaz.ship.loading import parse_ship


def hull(line):
    return parse_ship(f'version = 1\n[ship]\nid = "boat"\n{line}').hull


@pytest.mark.parametrize("written", ["9074729", '"9074729"', '"IMO 9074729"'])
def test_an_imo_number_is_taken_as_it_is_usually_written(written):
    assert hull(f"imo = {written}").imo == "9074729"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("imo = 9074792", "imo: 9074792 fails its check digit"),
        ("imo = 244660000", "imo: must be seven digits"),
        ("imo = true", "imo: must be seven digits"),
        ("revision = 2.10", "revision: must be a whole number, or"),
    ],
)
def test_a_mistyped_particular_is_refused(line, message):
    with pytest.raises(InputError, match=message):
        hull(line)

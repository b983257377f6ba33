import codecs
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radhaz.daemon.ship_file import read_ship
from radhaz.errors import InputError
from radhaz.ship.loading import load_ship
from radhaz.survey.measurements import load_survey
from radhaz.text import decode_text, read_text

TEXT = 'name = "Søndre Æ 25°"\nid = "a"\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "cp1252"),
    ],
)
def test_text_reads_the_same_however_it_was_saved(mark, encoding, line_end):
    assert decode_text(mark + TEXT.replace("\n", line_end).encode(encoding)) == TEXT


def test_another_code_page_keeps_every_key_and_figure():
    assert decode_text('name = "Ťažká"\nx = 1.5'.encode("cp1250")).endswith('"\nx = 1.5')


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    assert decode_text(TEXT.encode() + b"# \xb0").startswith(TEXT)


NAMES = [
    ("能登丸", "shift_jis"),  # The second byte of the first letter is a backslash.
    ("第一表", "shift_jis"),  # So is that of the last, before the closing quote.
    ("さくら", "shift_jis"),
    ("さくら", "euc_jp"),
    ("さくら", "iso2022_jp"),
    ("远洋", "gbk"),  # Half of it is sound UTF-8.
    ("平台", "gbk"),  # All of it is.
    ("成功", "big5"),
    ("한라", "euc_kr"),
    ("Волга", "cp1251"),
    ("Αιγαίο", "cp1253"),
]
SHIP = 'version = 1\n[ship]\nid = "a"\nname = "%s"\n'
VHF = '[[transmitter]]\nid = "vhf"\nkind = "omni"\nposition_m = [0, 0, 5]\n'
VHF += "frequency_mhz = 156.8\npower_w = 25\ngain_dbi = 2\n"


@pytest.mark.parametrize("read", [load_ship, read_ship])
@pytest.mark.parametrize(("name", "encoding"), NAMES)
def test_a_ship_file_in_a_code_page_is_never_garbled_in_silence(tmp_path, caplog, name, encoding, read):
    (path := tmp_path / "ship.toml").write_text(SHIP % name, encoding)
    try:
        read(path)
        said = caplog.messages[0]
    except InputError as error:
        said = str(error).splitlines()[0]
    assert said.startswith(f"{path}:4: ")
    assert said.endswith("save it as UTF-8")


@pytest.mark.parametrize(("name", "encoding"), NAMES)
def test_nor_is_a_survey(tmp_path, name, encoding):
    (ship := tmp_path / "ship.toml").write_text(SHIP % "a" + VHF)
    (path := tmp_path / "survey.csv").write_text(f"point,transmitter,x,y,z,V/m\n{name},vhf,2,0,5,1", encoding)
    (notice,) = load_survey(path, load_ship(ship)).notices
    assert notice.endswith("save it as UTF-8")


@pytest.mark.parametrize(
    "name", [*dict(NAMES), "Trường Sơn", "Constanța", "Hōkūleʻa", "A\u030alesund", "5 Ω"]
)
def test_any_language_in_utf8_is_read_without_a_word(tmp_path, caplog, name):
    (path := tmp_path / "ship.toml").write_text(SHIP % name, "utf-8")
    assert (load_ship(path).hull.name, caplog.text) == (name, "")


def test_a_truncated_utf16_file_is_refused_by_name():
    with pytest.raises(InputError, match=r"ship\.toml: starts as UTF-16 but is damaged"):
        decode_text(TEXT.encode("utf-16")[:-1], "ship.toml")


def test_a_word_document_is_not_taken_for_text():
    with pytest.raises(InputError, match="not plain text"):
        decode_text(b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00" + b"word/document.xml" * 9)


def test_an_endless_file_is_refused_at_the_limit():
    with pytest.raises(InputError, match="larger than the limit of 1,000 bytes"):
        read_text(Path("/dev/zero"), 1000)


@pytest.mark.parametrize(("name", "cause"), [("absent", "No such file"), (".", "Is a directory")])
def test_an_unreadable_file_is_refused_with_the_cause(tmp_path, name, cause):
    with pytest.raises(InputError, match=f"cannot be read: {cause}"):
        read_text(tmp_path / name, 1000)


@given(st.binary())
def test_any_bytes_give_clean_text_or_a_refusal(data):
    try:
        text = decode_text(data)
    except InputError:
        return
    assert not {"\r", "\0"} & set(text)

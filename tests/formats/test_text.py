import pytest

from ctreview.core.errors import InputError
from ctreview.formats.text import decode, read_pieces, read_text

TEXT = "début,µV\n1,2\n3,4\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end_reads_alike(tmp_path, encoding, line_end):
    path = tmp_path / "a.txt"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path) == TEXT
    for piece_bytes in (1, 7, 1000):
        pieces, fractions = zip(*read_pieces(path, piece_bytes), strict=True)
        assert ("".join(pieces), fractions[-1]) == (TEXT, 1)
        assert all(piece.endswith("\n") for piece in pieces)


def test_fields_of_binary_headers():
    assert decode(b"\xb5V") == decode(b"\xc2\xb5V") == "µV"


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"a\.txt: cannot be read"):
        read_text(tmp_path / "a.txt")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Вару", "cp1251"),
        ("裂弹定来", "gbk"),
        ("呉姦表ケ", "cp932"),
        ("융굘벡", "cp949"),
        ("Biały", "cp1250"),
    ],
)
def test_another_code_page_is_reported(tmp_path, name, encoding):
    (tmp_path / "a.csv").write_text(f"session,animal\nA1,{name}\n", encoding)
    with pytest.warns(UserWarning, match="garbled. Save it as UTF-8"):
        read_text(tmp_path / "a.csv")


def test_western_text_is_not(tmp_path):
    text = "Conceição, größer, 5 µV ± 2, 37 °C, « été », l’œil, ¿qué?, SÃO"
    (tmp_path / "a.csv").write_text(text, "cp1252")
    assert read_text(tmp_path / "a.csv") == text

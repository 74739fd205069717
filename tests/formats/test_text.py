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

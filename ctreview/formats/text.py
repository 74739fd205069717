"""The one place that decodes text files: a byte-order mark, then UTF-8, then Windows-1252."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from ctreview.core.errors import InputError, warn
from ctreview.core.files import PathLike

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFF_BYTES = 1 << 20
_MAX_LINE_LENGTH = 1 << 20
# Western text has an accent here and there. Other code pages come out as runs of them, or as stray signs.
_GARBLED = re.compile(
    r"\ufffd|[^\x00-\x7f\xa0‘’“”«»„…–—]{3}|[ÂÃ][^\x00-\x7fÀ-ÿ]|[ƒ†‡ˆ‰˜¤¦¨¬¯¸]|[^\W\d][¡-¬®¯±-³¶¹¼-¿][^\W\d]"
)


def detect_encoding(path: PathLike) -> str:
    """Return the codec for a text file, judged by its first megabyte. It drops a byte-order mark."""
    head = _read_bytes(path, _SNIFF_BYTES)
    return _encoding_of(head, whole=len(head) < _SNIFF_BYTES)


def read_text(path: PathLike) -> str:
    """Read the whole file, with every kind of line end as a newline."""
    return decode_file(path, _read_bytes(path, -1)).replace("\r\n", "\n").replace("\r", "\n")


def read_pieces(path: PathLike, piece_bytes: int) -> Iterator[tuple[str, float]]:
    """Yield a large file as runs of whole lines, each with the fraction read so far. Raises `OSError`."""
    encoding, size = detect_encoding(path), Path(path).stat().st_size
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), translate=True)
    rest = ""
    with Path(path).open("rb") as file:
        while data := file.read(piece_bytes):
            lines, newline, rest = (rest + decoder.decode(data)).rpartition("\n")
            if len(rest) > _MAX_LINE_LENGTH:
                raise InputError(
                    f"{Path(path).name}: a line is too long to be a row. Save one sample a line."
                )
            if newline:
                yield lines + newline, min(1, file.tell() / size)
    if rest := rest + decoder.decode(b"", final=True):
        yield rest.removesuffix("\n") + "\n", 1


def decode(data: bytes) -> str:
    """Decode bytes of unknown encoding, such as a field of a binary header."""
    return data.decode(_encoding_of(data, whole=True), errors="replace")


def decode_file(path: PathLike, data: bytes) -> str:
    """Decode a file's bytes, with a warning if it seems to be in another code page."""
    encoding = _encoding_of(data, whole=True)
    text = data.decode(encoding, errors="replace")
    if "\0" not in text and encoding == "cp1252" and (odd := _GARBLED.search(text)):
        warn(
            f"{path}: it is not UTF-8, and as Western text (Windows-1252) it has “{odd[0]}”, so names in it "
            "may be garbled. Save it as UTF-8."
        )
    return text


def xml_value(text: str, tag: str) -> str | None:
    """Return the text of the first element of this name. Nothing is expanded, so no file can blow up."""
    match = re.search(rf"<{tag}>([^<]*)</{tag}>", text)
    return match[1].strip() if match else None


def _encoding_of(data: bytes, whole: bool) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: Latin letters and digits leave every other byte zero.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if len(head) >= 8 and max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.05 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, final=whole)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _read_bytes(path: PathLike, count: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror or error}). Check the name, and that you may open it."
        ) from error

"""Text files in the encodings in which people save them."""

import codecs
import os
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from idaes_filmevap.errors import CaseError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE_BYTES = 200_000
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "cp866", "gbk", "cp932", "cp949")
# Polish and Czech letters that in Windows-1252 would be a sign within a word, no letter at all, or an unlikely one.
_CENTRAL_EUROPEAN = re.compile(
    rb"[a-z][\xb3\xb9\xbf\x9f][a-z]|[\x8d\x8f\x9d]|o\x9c\xe6|i\x9cn|[pt]\xf8[\xed\xeci]|\x9a[\xe1\xed\xec]|[a-z]{2}\xb9\b"
)


def read_text(path: str | os.PathLike[str], limit_bytes: int) -> str:
    """Read a text file of at most `limit_bytes`, in any usual encoding, with plain line ends."""
    return decode(read_bytes(path, limit_bytes), str(path))


def read_bytes(path: str | os.PathLike[str], limit_bytes: int) -> bytes:
    """Read a file or a pipe, stopping as soon as it proves longer than `limit_bytes`."""
    try:
        if Path(path).is_dir():
            raise IsADirectoryError
        with open(path, "rb") as file:
            data = file.read(limit_bytes + 1)
    except IsADirectoryError:
        raise CaseError(f"{path} is a folder; name a file") from None
    except FileNotFoundError:
        raise CaseError(f"{path} does not exist; check the name and the folder") from None
    except (OSError, ValueError) as error:
        raise CaseError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limit_bytes:
        raise CaseError(f"{path} is larger than the limit of {_size(limit_bytes)}; is it the right file?")
    return data


def decode(data: bytes, name: str, encoding: str | None = None, expected: Sequence[str] = ()) -> str:
    """Decode the bytes of the text file `name`.

    Args:
        encoding: That of a file which is not in Unicode.
        expected: Words that the text may hold, by which to tell its code page.
    """
    try:
        wide = _wide_encoding(data)
        text = data.decode(wide) if wide else _decode_narrow(data.removeprefix(codecs.BOM_UTF8), encoding, expected)
    except UnicodeError:
        if encoding:
            raise CaseError(f"{name} is not in the encoding {encoding}; correct readings.encoding") from None
        raise CaseError(f"{name} is not a text file, or is damaged; save it as plain text in UTF-8") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise CaseError(f"{name} is not a text file; save it as plain text in UTF-8")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def _size(count: int) -> str:
    for unit, size in (("MB", 10**6), ("MiB", 2**20), ("kB", 1000), ("KiB", 1024)):
        if count % size == 0:
            return f"{count // size} {unit}"
    return f"{count} bytes"


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by where the zero bytes of ASCII characters fall."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES].rstrip(b"\x00")
    if b"\x00" not in sample:
        return None
    zeros = [sample[place::4].count(0) / max(len(sample[place::4]), 1) for place in range(4)]
    if min(zeros[2:]) > 0.9:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.2 and min(even, odd) < 0.1 * max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_narrow(data: bytes, encoding: str | None, expected: Sequence[str]) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if encoding:
            return data.decode(encoding)
        patched = data.decode("utf-8", errors="replace")
    # UTF-8 with a stray byte or two would be garbled throughout if it were read as a code page.
    damaged = patched.count("\ufffd")
    if len(patched) - len(patched.encode("ascii", errors="ignore")) - damaged > 2 * damaged:
        return patched
    return data.decode(_code_page(data[:_SAMPLE_BYTES], expected))


def _code_page(sample: bytes, expected: Sequence[str]) -> str:
    """That under which most of the expected words appear, or else the one that the letters suggest."""
    likeliest = "cp1251" if _looks_cyrillic(sample) else "cp1250" if _CENTRAL_EUROPEAN.search(sample) else "cp1252"

    def words_found(page: str) -> int:
        text = sample.decode(page, errors="replace").casefold()
        return sum(word.casefold() in text for word in expected if not word.isascii())

    return max([likeliest, *_CODE_PAGES], key=words_found)


def _looks_cyrillic(data: bytes) -> bool:
    """Both code pages keep their letters from 0xC0 up.

    Cyrillic words consist of those alone, whereas accented letters stand among ASCII ones.
    """
    cyrillic = western = 0
    for match in re.finditer(rb"[A-Za-z\xc0-\xff]+", data):
        word = match[0]
        high = sum(byte >= 0xC0 for byte in word)
        if high < len(word):
            western += high
        elif high > 1 or _is_lone_cyrillic_unit(data, match.start()):
            cyrillic += high
    return cyrillic > western


def _is_lone_cyrillic_unit(data: bytes, place: int) -> bool:
    """One letter alone may be the French "à", but not after a degree sign or beside a slash, or as "м"."""
    before, letter, after = data[place - 1 : place], data[place : place + 1], data[place + 1 : place + 2]
    return before in (b"\xb0", b"/") or after == b"/" or letter.decode("cp1251") in "мтчсК"

"""Reading text files, and writing output files."""

import os
import threading

import pytest

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.encodings import read_text
from idaes_filmevap.io.output import check_writable, csv_text, whole_file

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs pipes, links and permission bits")
GERMAN = 'title = "Dünnsaft, größere Heizfläche"\ntemperature = "125 °C"\n'
UKRAINIAN = 'title = "Випарна станція, п\'ять корпусів"\ntemperature = "125 °С"\n'


@pytest.mark.parametrize("text", [GERMAN, UKRAINIAN])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_encodings(tmp_path, text, mark, encoding):
    (tmp_path / "a").write_bytes((mark + text.replace("\n", "\r\n")).encode(encoding))
    assert read_text(tmp_path / "a", 1000) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (GERMAN, "cp1252"),
        ("Évaporateur à 5 effets, 1500 m², concentração", "cp1252"),
        ("Jus à 15 °Bx, 33 × 1.5 mm", "cp1252"),
        (UKRAINIAN, "cp1251"),
        ('flow = "200 т/ч"', "cp1251"),
        ('temperature = "125 °С"', "cp1251"),
        ('length = "9 м"', "cp1251"),
    ],
)
def test_code_pages_are_told_apart(tmp_path, text, encoding):
    (tmp_path / "a").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "a", 1000) == text


def test_line_ends_accents_and_padding_are_normalised(tmp_path):
    (tmp_path / "a").write_bytes("e\u0301\rb\r\n\x1a\x00\x00\x00".encode())
    assert read_text(tmp_path / "a", 1000) == "é\nb\n"


@pytest.mark.parametrize(
    ("name", "message"),
    [("none", "does not exist"), ("", "is a folder"), ("large", "limit of 1 kB"), ("picture", "not a text")],
)
def test_unreadable_files_are_refused(tmp_path, name, message):
    (tmp_path / "large").write_bytes(b"a" * 1001)
    (tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)))
    with pytest.raises(CaseError, match=message):
        read_text(tmp_path / name, 1000)


@posix_only
def test_an_overlong_pipe_is_refused_before_it_ends():
    reader, writer = os.pipe()
    os.write(writer, b"a" * 2000)
    with pytest.raises(CaseError, match="limit"):
        read_text(f"/dev/fd/{reader}", 1000)
    os.close(reader)
    os.close(writer)


@pytest.mark.parametrize(
    ("name", "message"),
    [("no/a.csv", "does not exist"), ("", "is a folder"), ("a" * 300, "cannot be written")],
)
def test_unwritable_paths_are_refused(tmp_path, name, message):
    with pytest.raises(CaseError, match=message):
        check_writable(tmp_path / name)


def test_checking_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_a_failed_write_keeps_the_old_file(tmp_path):
    target = tmp_path / "a.csv"
    target.write_text("old")
    with pytest.raises(CaseError, match="No space"), whole_file(target) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@posix_only
def test_links_and_permissions_are_kept(tmp_path):
    real, link, new, plain = (tmp_path / name for name in ("real", "link", "new", "plain"))
    real.touch(0o640)
    plain.touch()
    link.symlink_to(real)
    for path in (link, new):
        with whole_file(path) as scratch:
            scratch.write_text("new")
    assert link.is_symlink() and real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o640
    assert new.stat().st_mode == plain.stat().st_mode


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe, received = tmp_path / "pipe", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_text()), daemon=True)
    reader.start()
    with whole_file(pipe) as scratch:
        scratch.write_text("rows")
    reader.join(30)
    assert received == ["rows"] and pipe.is_fifo()


def test_formulas_stay_text_and_numbers_stay_numbers():
    for text in ("=1+1", "@SUM(A1)", "-1+2", " =A1", "\tx"):
        assert csv_text(text) == "'" + text
    for value in (-1.5, "-1.5", "-2e-3", "Beet", "", None):
        assert csv_text(value) == value

import pytest

from mse_core import InputError
from mse_core.text import MAX_MEGABYTES, read_text

TEXT = "Relevé de novembre – São Tomé\nyear;catch\n2007;260\xa0685\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_and_line_ending_gives_the_same_text(tmp_path, encoding, newline):
    path = tmp_path / "file"
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Результаты ноябрьской съёмки запаса сардины и анчоуса\n", "cp1251"),
        ('title = "マイワシの資源量の表と、その予測"\n', "cp932"),
        ("2007;260\xa0685\n", "cp1252"),
        ("2007;–\n", "cp1252"),
        ("vessel\nMüller\nSeñora\n", "cp1252"),
    ],
)
def test_windows_code_pages_are_recognised(tmp_path, text, encoding):
    path = tmp_path / "file"
    path.write_bytes(text.encode(encoding))
    assert read_text(path) == text


def test_a_named_encoding_is_used(tmp_path):
    path = tmp_path / "file"
    path.write_bytes("Łódź".encode("cp1250"))
    assert read_text(path, "cp1250") == "Łódź"
    with pytest.raises(InputError, match="not text in the encoding utf-8"):
        read_text(path, "utf-8")
    with pytest.raises(InputError, match="'klingon' is not an encoding"):
        read_text(path, "klingon")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "is not text"),
        ("Señora Étoile\n".encode() + b"Lo\xeb\n", "line 2: has a character in another encoding"),
    ],
)
def test_what_is_not_text_is_refused(tmp_path, content, message):
    path = tmp_path / "file"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(path)


def test_missing_files_folders_and_huge_files_are_refused(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(MAX_MEGABYTES * 10**6 + 1)
    with pytest.raises(InputError, match="over the limit of 100 MB"):
        read_text(tmp_path / "huge")

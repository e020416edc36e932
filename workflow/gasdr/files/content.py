"""A user's file as bytes and as text, whatever its compression, encoding and line ends."""

import codecs
import gzip
import io
import itertools
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from gasdr.base.errors import InputError
from gasdr.base.limits import MAX_FILE_BYTES

GZIP_MARK = b"\x1f\x8b"
ZIP_MARK = b"PK\x03\x04"
PARQUET_MARK = b"PAR1"
BINARY_TABLE_MARKS = (ZIP_MARK, PARQUET_MARK)  # an xlsx workbook is a zip

_CHUNK_BYTES = 1 << 20
_MAX_LAYERS = 3  # a .gz that a server compressed again, and then someone zipped
_BYTE_ORDER_MARKS = {  # UTF-32 first: its mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # as `surrogateescape` leaves it
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"BZh91AY": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    ZIP_MARK: "an office document",
}


def describe_size(size: int) -> str:
    for unit, scale in (("GiB", 1024**3), ("MiB", 1024**2), ("KiB", 1024)):
        if size >= scale:
            return f"{size / scale:.4g} {unit}"
    return f"{size} bytes"


def check_size(size: int, limit: int, label: str, state: str = "") -> None:
    if size > limit:
        cause = f"the file is over the limit of {describe_size(limit)}{state}"
        raise InputError(label, "", cause, "Check that it is the right file, or cut it down")


def read_bytes(path: str | Path, label: str | None = None, limit: int = MAX_FILE_BYTES) -> bytes:
    """The file's content, out of any gzip or one-file zip. Messages call it `label`."""
    path, label = Path(path), label or str(path)
    try:
        if path.is_dir():
            raise InputError(label, "", "this is a folder", "Name a file in it")
        check_size(path.stat().st_size, limit, label)
        with path.open("rb") as stream:
            data = _read_up_to(stream, limit, label)
    except (FileNotFoundError, NotADirectoryError):
        remedy = "Check the name; paths are relative to the working directory"
        raise InputError(label, "", "there is no such file", remedy) from None
    except (OSError, ValueError) as error:
        cause = f"the file cannot be read ({getattr(error, 'strerror', error)})"
        raise InputError(label, "", cause, "Check its name and permissions") from None
    for _ in range(_MAX_LAYERS):
        data = _unpack(data, limit, label)
    if not data or data.isspace():
        raise InputError(label, "", "the file is empty", "Save or download it again")
    return data


def _read_up_to(
    stream: IO[bytes] | gzip.GzipFile, limit: int, label: str, state: str = ""
) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        check_size(content.tell() + len(chunk), limit, label, state)
        content.write(chunk)
    return content.getvalue()


def _unpack(data: bytes, limit: int, label: str) -> bytes:
    try:
        if data.startswith(GZIP_MARK):
            return _gunzip(data, limit, label)
        if data.startswith(ZIP_MARK):
            return _unzip(data, limit, label)
    except (EOFError, OSError, ValueError, zlib.error, zipfile.BadZipFile):
        cause = "the compressed file is cut off or damaged"
        raise InputError(label, "", cause, "Save or download it again") from None
    except RuntimeError:
        cause = "the archive has a password or an unusual compression"
        raise InputError(label, "", cause, "Unpack it first") from None
    return data


def _gunzip(data: bytes, limit: int, label: str) -> bytes:
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        # Deflate packs at most 1,032 to 1. If that could pass the limit, measure before keeping
        # anything, so that a refusal costs no memory. The size in the trailer is only modulo 4 GiB.
        if len(data) * 1032 > limit:
            while stream.read(_CHUNK_BYTES):
                check_size(stream.tell(), limit, label, " once unzipped")
            stream.seek(0)
        return _read_up_to(stream, limit, label, " once unzipped")


def _unzip(data: bytes, limit: int, label: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(sum(m.file_size for m in archive.infolist()), limit, label, " once unzipped")
        if is_office_document(archive) or "mimetype" in archive.namelist():  # or OpenDocument
            return data
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
        return archive.read(only_member(names, label))


def is_office_document(archive: zipfile.ZipFile) -> bool:
    """Whether the zip is itself a document, such as an xlsx workbook, and is not to be unpacked."""
    return "[Content_Types].xml" in archive.namelist()


def only_member(names: list[str], label: str) -> str:
    """The one file among an archive's `names`, apart from hidden ones."""
    names = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    if len(names) != 1:
        cause = f"the archive holds {len(names)} files ({', '.join(names[:5])})"
        raise InputError(label, "", cause, "Unpack it and name one of them")
    return names[0]


def decode(data: bytes, label: str) -> str:
    """Text without a byte-order mark, whose lines end in a line feed."""
    return decode_or_guess(data, label)[0]


def decode_or_guess(data: bytes, label: str) -> tuple[str, str | None]:
    """The text and, if the file is not Unicode, the code page that was taken for it."""
    code_page = None
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(label, "", f"this is {kind}", "Save it as plain text, such as CSV")
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding).count("\n") + 1
            cause = f"the {encoding.upper()} text is cut off or damaged"
            raise InputError(label, f"line {line}", cause, "Save it again as UTF-8") from None
        text, code_page = _decode_code_page(data)
    if (zero := text.find("\0")) >= 0:
        line = text.count("\n", 0, zero) + 1
        cause = "there is a NUL character, so the file is damaged or is not text"
        raise InputError(label, f"line {line}", cause, "Save it again as UTF-8 text")
    # Files that were joined carry a mark at each seam; old DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    return (re.sub("\r+\n|\r", "\n", text) if "\r" in text else text), code_page


def _unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of ASCII text reveal."""
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    lanes = [data[start:4096:4] for start in range(4)]
    zeros = "".join("0" if 2 * lane.count(0) > len(lane) else "x" for lane in lanes)
    by_zeros = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
    return by_zeros.get(zeros)


def _decode_code_page(data: bytes) -> tuple[str, str]:
    """All candidates agree on ASCII, so the choice can change a label but never a number."""
    from charset_normalizer import from_bytes  # slow to import and seldom needed

    lines = (line for line in io.BytesIO(data) if not line.isascii())
    sample = b"".join(itertools.islice(lines, 200))
    foreign = re.sub("[\0-\x7f]", "", sample.decode("utf-8", "surrogateescape"))
    if 2 * len(_STRAY_BYTE.findall(foreign)) <= len(foreign):  # UTF-8 with something pasted in
        text = data.decode("utf-8", "surrogateescape")
        return _STRAY_BYTE.sub(_as_western, text), "cp1252"
    # A few accents or degree signs say too little for statistics. Other scripts come in runs.
    in_runs = re.search(rb"[\x80-\xff]{3}", sample)
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best() if in_runs else None
    code_page = best.encoding if best else "cp1252"
    return data.decode(code_page, "replace"), code_page


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")

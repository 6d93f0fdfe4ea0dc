"""From a file's name to its bytes and its text, and back."""

import codecs
import io
import os
import re
import secrets
import shutil
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path, PurePath
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Union

from polyrel._errors import InputError, TooLargeError, quoted
from polyrel._io.limits import MOST_BYTES, require_at_most
from polyrel._io.records import line_error, one_spelling
from polyrel._runtime.budget import Budget

if TYPE_CHECKING:
    import pandas

Source: TypeAlias = Union[str, os.PathLike[str], IO[Any], "pandas.DataFrame"]

SAVED_SIGNATURE = b'{"polyrel": '

_COMPRESSIONS = {
    "gzip": re.compile(b"\x1f\x8b"),
    "bzip2": re.compile(b"BZh[1-9](?:1AY&SY|\x17rE8P)"),
    "xz": re.compile(b"\xfd7zXZ\0"),
}
_LONGEST_SIGNATURE = 10
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_UTF_8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_NOT_TEXT = "this is not a text file, nor an xlsx workbook; export its links as CSV"
_CHUNK_BYTES = 1 << 20
_COPIES = 4  # the pieces, the whole, and its text


def is_frame(source: object) -> bool:
    """If nobody has imported pandas, this is no data frame."""
    return isinstance(source, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def name_of(source: Source) -> str:
    if is_frame(source):
        return "the data frame"
    if isinstance(source, str | os.PathLike) and "\0" not in str(source):
        return "standard input" if source == "-" else str(source)
    if not hasattr(source, "read"):
        raise InputError(f"expected the path of a file, not {quoted(source)}")
    return str(getattr(source, "name", "the stream"))


@contextmanager
def naming_errors(source: Source) -> Iterator[None]:
    """Put the file's name on whatever goes wrong in the block."""
    name = name_of(source)
    try:
        yield
    except MemoryError:
        raise TooLargeError(f"{name} is too large: memory ran out") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


@contextmanager
def opened(source: Source) -> Iterator[IO[bytes]]:
    """A path, ``"-"`` for standard input, or a stream; decompressed, if need be."""
    if is_frame(source):
        raise InputError("this takes a file, and not a data frame")
    with ExitStack() as stack:
        stream: Any = sys.stdin if source == "-" else source
        if isinstance(stream, str | os.PathLike):
            stream = stack.enter_context(open(stream, "rb"))
        stream = getattr(stream, "buffer", stream)
        if isinstance(stream, io.TextIOBase):
            stream = io.BytesIO(stream.read().encode())
        if not hasattr(stream, "peek"):
            stream = io.BufferedReader(stream)
            stack.callback(stream.detach)  # or it would close the caller's stream
        start = stream.peek(_LONGEST_SIGNATURE)
        name = next((name for name, mark in _COMPRESSIONS.items() if mark.match(start)), None)
        if name is None:
            yield stream
        else:
            with _decompressed(stream, name) as decompressed:
                yield decompressed


@contextmanager
def _decompressed(stream: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    try:
        module = import_module({"bzip2": "bz2", "xz": "lzma"}.get(name, name))
    except ImportError:
        raise InputError(f"this Python was built without {name}; decompress the file") from None
    try:
        with module.open(stream) as decompressed:
            yield decompressed
    except (EOFError, OSError, zlib.error, getattr(module, "LZMAError", EOFError)) as error:
        if getattr(error, "errno", None):  # the system's fault, and not the data's
            raise
        raise InputError(f"the {name} data is damaged or cut short") from None


def suffix_of(name: str) -> str:
    """That of a file's name, under any of compression."""
    return PurePath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix


def read_bytes(source: Source) -> bytes:
    with opened(source) as stream:
        return read_rest(stream, name_of(source), b"")


def read_rest(stream: IO[bytes], name: str, start: bytes) -> bytes:
    """In pieces, since neither a pipe nor compressed data says truly how long it is."""
    budget, content = Budget(subject=name), bytearray(start)
    while chunk := stream.read(_CHUNK_BYTES):
        content += chunk
        if not content.startswith(SAVED_SIGNATURE):  # whatever was saved must open
            require_at_most(len(content), MOST_BYTES, "bytes")
        budget.require(len(content) * _COPIES, "reading it")
    return bytes(content)


def read_text(source: Source, encoding: str | None = None) -> str:
    return decode(read_bytes(source), encoding, [])


def decode(content: bytes, encoding: str | None, warnings: list[str]) -> str:
    """Text with plain line ends, and one spelling for each letter."""
    marked = _marked_encoding(content)
    encoding = marked or encoding or _evident_encoding(content)
    try:
        text = content.decode(encoding or "UTF-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        text = _western(content) if encoding is None else ""
        if encoding is None and b"\0" in content.rstrip(b"\0"):
            raise InputError(_NOT_TEXT) from None
        if not text:
            remedy = "it is damaged" if marked else "name its code page with --encoding"
            raise line_error(line, f"this is not {encoding or 'UTF-8'} text; {remedy}") from None
        warnings.append(
            f"line {line} is not UTF-8, so the file is read as Windows-1252; "
            "if names look wrong, give --encoding"
        )
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(encoding)}") from None
    text = text.rstrip("\x1a\0")  # how some old programs end a file
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    text = one_spelling(text)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def write_atomically(path: str | os.PathLike[str], *pieces: bytes | memoryview) -> None:
    """Whatever happens, the file is either as it was or whole."""
    with naming_errors(path):
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe must not be replaced
            with open(path, "wb") as stream:
                stream.writelines(pieces)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")
        try:
            with draft.open("xb") as stream:
                stream.writelines(pieces)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _marked_encoding(content: bytes) -> str | None:
    return next(
        (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None
    )


def _evident_encoding(content: bytes) -> str | None:
    """What XML declares; or UTF-16, if every second byte at the start is zero."""
    if declared := _XML_ENCODING.match(content):
        name = declared.group(1).decode()
        return None if name.lower().startswith("utf") else name  # these bytes are not UTF-16
    zeros = "".join("x" if byte else "0" for byte in content[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def _western(content: bytes) -> str:
    """Empty if that will not do. In a file that is partly UTF-8, one name could become two."""
    try:
        return "" if _UTF_8_LETTER.search(content) else content.decode("cp1252")
    except UnicodeDecodeError:
        return ""

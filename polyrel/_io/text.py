"""From a file's name to its text, and back."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from polyrel._errors import InputError, quoted
from polyrel._io.records import line_error
from polyrel._runtime.budget import Budget

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_CHUNK_BYTES = 1 << 20
_MEMORY_PER_BYTE = 100  # a line of twelve bytes becomes an edge of a networkx multigraph


@contextmanager
def naming_errors(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put the file's name on whatever goes wrong in the block."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quoted(path)}")
    try:
        with Budget(subject=str(path)).guard():
            yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_text(path: str | os.PathLike[str]) -> str:
    return _decode(_read(Path(path), Budget(subject=str(path))))


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    """Whatever happens, the file is either as it was or whole."""
    with naming_errors(path):
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe must not be replaced
            Path(path).write_bytes(content)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _read(file: Path, budget: Budget) -> bytes:
    """In pieces, since a pipe does not say how long it is."""
    content = bytearray()
    with file.open("rb") as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            content += chunk
            budget.require(len(content) * _MEMORY_PER_BYTE, "reading it")
    return bytes(content)


def _decode(content: bytes) -> str:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark))
    declared = _XML_ENCODING.match(content)
    encoding = next(marked, declared.group(1).decode() if declared else "UTF-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise line_error(line, f"this is not {encoding} text; save the file as UTF-8") from None
    except (LookupError, UnicodeError):
        raise line_error(1, f"unknown encoding {quoted(encoding)}") from None
    if "\0" in text:
        raise InputError("this is not a text file, or is UTF-16 with no byte-order mark")
    return text.replace("\r\n", "\n").replace("\r", "\n")

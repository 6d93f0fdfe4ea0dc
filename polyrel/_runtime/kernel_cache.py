"""Keeping compiled kernels on disk, for many processes to share.

numba's own cache is unsafe for that in two ways. Its symbols are told apart by counters that
start afresh in each process, so kernels that two processes compiled can share a name, and a
third then calls the one for the other. And it numbers a function's files through an index
without a lock, so two writers can leave one signature pointing at the code of another.
"""

import hashlib
import itertools
import os
import pickle
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_SEAL_BYTES = hashlib.sha256().digest_size


def attach_cache(compiled: Any, function: Callable[..., Any]) -> None:
    """Raises `AttributeError` if this numba lacks one of the private names that are replaced."""
    _replace(compiled, "_cache", _KernelCache(function))


def _replace(owner: object, name: str, value: object) -> None:
    getattr(owner, name)  # to set a name that numba no longer reads would only seem to work
    setattr(owner, name, value)


class _KernelCache(FunctionCache):
    """numba's cache of one function, with other files behind it."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = numba.__version__, self._impl.locator.get_source_stamp()
        files = _SealedFiles(Path(self.cache_path, self._impl.filename_base), stamp)
        _replace(self, "_cache_file", files)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk only costs the next process a compilation
            super().save_overload(signature, compiled)


class _SealedFiles:
    """One file for each signature, named after it. A damaged or outdated one counts as absent."""

    def __init__(self, stem: Path, stamp: object) -> None:
        self._stem, self._stamp = stem, stamp

    def load(self, key: object) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        seal, code = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
        return pickle.loads(code) if seal == self._seal(key, code) else None

    def save(self, key: object, compiled: object) -> None:
        code, path = dumps(compiled), self._path(key)
        draft = path.with_suffix(f".{secrets.token_hex(8)}")
        try:
            draft.write_bytes(self._seal(key, code) + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        return Path(f"{self._stem}.{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc")

    def _seal(self, key: object, code: bytes) -> bytes:
        return hashlib.sha256(repr((self._stamp, key)).encode() + code).digest()


def _number_symbols_apart() -> None:
    """Every symbol holds a serial number. Start this process's far from those of any other."""
    _replace(FunctionIdentity, "_unique_ids", itertools.count(secrets.randbits(62)))


_number_symbols_apart()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_number_symbols_apart)

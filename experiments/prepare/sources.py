"""Gets a raw file from a mirror, the cache or the network, and verifies it."""

import gzip
import hashlib
import http.client
import urllib.request
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .errors import PrepareError
from .output import write_atomically

GZIP_MAGIC = b"\x1f\x8b"
TIMEOUT_SECONDS = 60


@dataclass(frozen=True)
class Source:
    """One raw file. Copies differ in compression, so `sha256` is that of the uncompressed bytes."""

    path: str
    """Its place under a mirror or the cache. A mirror may gzip it and add .gz to the name."""
    url: str
    sha256: str
    installed: Path | None = None
    """Where a system package puts the same file."""
    canonical: Callable[[bytes], bytes] | None = None
    """Gives the bytes to hash, when copies differ in layout too. Raises ValueError on a malformed file."""


@dataclass(frozen=True)
class Store:
    """Where raw files come from. With a mirror, nothing is downloaded."""

    cache: Path
    mirror: Path | None = None

    def read(self, source: Source) -> bytes:
        """Returns the verified, uncompressed content."""
        local = (self.mirror or self.cache) / source.path
        for path in (local, local.with_name(f"{local.name}.gz"), source.installed):
            if path is not None and path.is_file():
                return _verified(path.read_bytes(), source, str(path))
        if self.mirror is not None:
            raise PrepareError(f"{local}: not in the mirror; copy it from {source.url}, or leave RAW out to download")
        stored = _download(source.url)
        content = _verified(stored, source, source.url)
        write_atomically(local, stored)
        return content


def _download(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            return bytes(response.read())
    except (OSError, http.client.HTTPException) as error:
        raise PrepareError(f"{url}: download failed ({error}); RAW=DIR reads a local mirror") from None


def _verified(stored: bytes, source: Source, origin: str) -> bytes:
    try:
        content = gzip.decompress(stored) if stored.startswith(GZIP_MAGIC) else stored
    except (OSError, EOFError, zlib.error) as error:
        raise PrepareError(f"{origin}: damaged gzip file ({error})") from None
    try:
        found = hashlib.sha256(source.canonical(content) if source.canonical else content).hexdigest()
    except ValueError as error:
        raise PrepareError(f"{origin}: {error}") from None
    if found != source.sha256:
        raise PrepareError(f"{origin}: wrong checksum: SHA-256 of the content is {found}, expected {source.sha256}")
    return content

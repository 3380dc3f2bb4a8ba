"""Windows packs large files with Deflate64, as NCHS's are. Python's zipfile cannot unpack that."""

import copy
import io
import zipfile
import zlib
from typing import IO, Any

_DEFLATE64 = 9


def open_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    if entry.compress_type != _DEFLATE64:
        return archive.open(entry)
    # Taken for a stored file with no checksum, the member gives its packed bytes.
    packed = copy.copy(entry)
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, entry.compress_size
    del packed.CRC
    return io.BufferedReader(_Inflating(archive.open(packed), entry.CRC))


class _Inflating(io.RawIOBase):
    def __init__(self, packed: IO[bytes], checksum: int) -> None:
        import inflate64

        self._packed, self._expected, self._checksum = packed, checksum, 0
        self._inflater, self._ready = inflate64.Inflater(), io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not (count := self._ready.readinto(buffer)):
            # Small blocks, as a few bytes can unpack to 64 KB.
            if not (block := self._packed.read(2**12)):
                if self._checksum != self._expected:
                    raise zipfile.BadZipFile("its checksum is wrong")
                break
            data = self._inflater.inflate(block)
            self._checksum, self._ready = zlib.crc32(data, self._checksum), io.BytesIO(data)
        return count

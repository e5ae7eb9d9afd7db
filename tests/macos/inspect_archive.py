"""Reads the Mach-O files of the macOS archive, on any system. It does not run them.

Usage: python3 tests/macos/inspect_archive.py ARCHIVE.tar.gz

Apple silicon refuses code whose signature does not match its pages, and Lnst must need nothing from outside its folder
but macOS itself.
"""

import hashlib
import struct
import sys
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath

# The one that docs/using/installation.md and the load error state.
OLDEST_MACOS = (15, 0)

SYSTEM = ("/usr/lib/", "/System/")
ARM64 = 0x0100000C
THIN, FAT = b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"
LOAD_DYLIB, ID_DYLIB, CODE_SIGNATURE, BUILD_VERSION, REEXPORT_DYLIB = 0xC, 0xD, 0x1D, 0x32, 0x8000001F


@dataclass
class Binary:
    install_name: str = ""
    needs: list[str] = field(default_factory=list)
    oldest_macos: tuple[int, int] = (0, 0)
    is_signed: bool = False


def arm64_image(data: bytes) -> bytes | None:
    if data[:4] == THIN:
        return data if struct.unpack_from("<I", data, 4)[0] == ARM64 else None
    for index in range(struct.unpack_from(">I", data, 4)[0]):
        processor, _, start, size = struct.unpack_from(">4I", data, 8 + 20 * index)
        if processor == ARM64:
            return data[start:start + size]
    return None


def signature_matches(image: bytes, start: int) -> bool:
    """Whether the first code directory holds the hash of every page before the signature."""
    count = struct.unpack_from(">I", image, start + 8)[0]
    slots = struct.iter_unpack(">2I", image[start + 12:start + 12 + 8 * count])
    directory = start + next(offset for slot, offset in slots if slot == 0)
    hashes, _, _, pages, limit, size, kind, _, shift = struct.unpack_from(">5I4B", image, directory + 16)
    digest = hashlib.sha1 if kind == 1 else hashlib.sha256
    found = b"".join(digest(image[page << shift:min((page + 1) << shift, limit)]).digest() for page in range(pages))
    return bool(limit == start and found == image[directory + hashes:directory + hashes + pages * size])


def read(image: bytes) -> Binary:
    binary, at = Binary(), 32
    for _ in range(struct.unpack_from("<I", image, 16)[0]):
        command, size, first, second = struct.unpack_from("<4I", image, at)
        if command in (LOAD_DYLIB, REEXPORT_DYLIB, ID_DYLIB):
            name = image[at + first:at + size].split(b"\0")[0].decode()
            if command == ID_DYLIB:
                binary.install_name = name
            else:
                binary.needs.append(name)
        elif command == BUILD_VERSION:
            binary.oldest_macos = (second >> 16, second >> 8 & 0xFF)
        elif command == CODE_SIGNATURE:
            binary.is_signed = signature_matches(image, first)
        at += size
    return binary


def checks(path: str) -> Iterator[tuple[str, bool]]:
    binaries: dict[str, Binary] = {}
    with tarfile.open(path) as archive:
        for member in archive:
            name, file = PurePosixPath(member.name).name, archive.extractfile(member)
            data = file.read() if file else b""
            if name == "lnst":
                yield "lnst is executable", member.mode & 0o111 == 0o111
            if data[:4] in (THIN, FAT):
                image = arm64_image(data)
                yield f"{name} has code for arm64", image is not None
                if image:
                    binaries[name] = read(image)

    for name in ("lnst", "libLibTorchSharp.dylib", "libtorch_cpu.dylib", "libomp.dylib", "libSkiaSharp.dylib"):
        yield f"{name} is there", name in binaries

    # NativeRuntime loads libomp first, and it then answers to its install name.
    present = {f"@rpath/{name}" for name in binaries} | {binaries.get("libomp.dylib", Binary()).install_name}
    for name, binary in binaries.items():
        missing = [need for need in binary.needs if need not in present and not need.startswith(SYSTEM)]
        yield f"{name} has a signature that matches", binary.is_signed
        yield f"{name} needs only macOS and its own folder, not {missing}", not missing
    oldest = max((binary.oldest_macos for binary in binaries.values()), default=None)
    yield f"the files need macOS {oldest}, and the manual says {OLDEST_MACOS}", oldest == OLDEST_MACOS


def main() -> int:
    if len(sys.argv) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    results = list(checks(sys.argv[1]))
    failures = [claim for claim, holds in results if not holds]
    for claim in failures:
        print(f"FAILED  {claim}")
    print(f"{len(results) - len(failures)} passed, {len(failures)} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())

"""Packs the add-on as one zip, which Blender 3.4 installs as an add-on and Blender 4.2 as an extension.

python3 integrations/blender/make_zip.py OUT.zip

Both accept a zip whose files are in one folder. The same sources give the same bytes.
"""
import os
import sys
import zipfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().with_name("lnst_blender")


def make(out: Path) -> None:
    files = [*sorted(PACKAGE.glob("*.py")), PACKAGE / "blender_manifest.toml", PACKAGE.parents[2] / "LICENSE"]
    out.parent.mkdir(parents=True, exist_ok=True)
    partial = out.with_name(f".{out.name}.{os.getpid()}")
    try:
        with zipfile.ZipFile(partial, "w") as archive:
            for file in files:
                entry = zipfile.ZipInfo(f"{PACKAGE.name}/{file.name}")
                entry.external_attr = 0o100644 << 16
                archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
        partial.replace(out)
    finally:
        partial.unlink(missing_ok=True)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1].endswith(".zip"):
        sys.exit(__doc__)
    make(Path(sys.argv[1]))

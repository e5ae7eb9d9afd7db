"""Starts a Blender for each test_*.py file of this folder, with the add-on installed and lnst on the PATH."""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

INSTALL = """
import bpy, sys
bpy.ops.preferences.addon_install(filepath=sys.argv[-1])
bpy.ops.preferences.addon_enable(module="lnst_blender")
bpy.context.preferences.addons["lnst_blender"].preferences.threads = 1
bpy.ops.wm.save_userpref()
"""


def main(home, words):
    for folder in ("config", "scripts", "temp"):
        (home / folder).mkdir()
    os.environ.update(
        BLENDER_USER_CONFIG=str(home / "config"), BLENDER_USER_SCRIPTS=str(home / "scripts"), TMPDIR=str(home / "temp"),
        LNST_CACHE=str(home / "cache"), PYTHONDONTWRITEBYTECODE="1",
        PATH=f"{ROOT / 'Lnst.Cli/bin/Release/net10.0'}{os.pathsep}{os.environ['PATH']}")
    os.environ.pop("DISPLAY", None)

    def blender(*arguments):
        # Blender writes its noise tile into the working folder.
        return subprocess.run(["blender", "--background", "--python-exit-code", "1", *arguments], cwd=home,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace", timeout=3000)

    subprocess.run([sys.executable, ROOT / "integrations/blender/make_zip.py", home / "addon.zip"], check=True)
    if (installed := blender("--python-expr", INSTALL, "--", home / "addon.zip")).returncode:
        sys.exit(installed.stdout)

    passed = failed = 0
    for file in sorted(HERE.glob("test_*.py")):
        report = home / f"{file.stem}.json"
        done = blender("--python", HERE / "inside.py", "--", file.stem, report, *words)
        outcome = json.loads(report.read_text()) if report.exists() else {
            "passed": 0, "failed": 1, "log": f"Blender stopped in {file.name}:\n{done.stdout[-3000:]}"}
        print(outcome["log"], end="", flush=True)
        passed, failed = passed + outcome["passed"], failed + outcome["failed"]
    print(f"{passed} passed, {failed} failed")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="lnst blendér ") as scratch:
        sys.exit(main(Path(scratch), sys.argv[1:]))

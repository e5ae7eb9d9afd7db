"""Runs inside Blender. Arguments after "--": MODULE REPORT.json WORD..."""
import io
import json
import os
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
module, report, *words = sys.argv[sys.argv.index("--") + 1:]
loader, log = unittest.TestLoader(), io.StringIO()
loader.testNamePatterns = [f"*{word}*" for word in words] or None
result = unittest.TextTestRunner(log, verbosity=2).run(loader.loadTestsFromName(module))
failed = len(result.failures) + len(result.errors)
Path(report).write_text(json.dumps(
    {"passed": max(result.testsRun - failed, 0), "failed": failed, "log": log.getvalue() if result.testsRun else ""}))

# Mantaflow can abort while Blender shuts down, after all the work is done.
os._exit(0)

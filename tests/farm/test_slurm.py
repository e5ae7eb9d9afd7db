"""lnst farm on a real Slurm."""
import json
import os
import signal
import subprocess
import sys
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from cluster import cluster, drain, output, wait_for

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
LNST = ROOT / "Lnst.Cli/bin/Release/net10.0/lnst"


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


TINY = ["smoke", "--threads", "1", *settings(
    "simulation.resolution=24", "simulation.preroll=24", "scale=0.25", "render.size=48", "before.size=48",
    "after.size=48", "optimize.firstSteps=3", "optimize.steps=4")]


class Farm(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="lnst-farm-")
        self.addCleanup(folder.cleanup)
        self.addCleanup(drain)
        self.folder = Path(folder.name)
        self.out = self.folder / "it's \"my\" $HOME `touch a` $(touch b); 100%j \\ ü"

    def lnst(self, *words, status=0):
        done = subprocess.run([LNST, *words], cwd=self.folder, capture_output=True, text=True, timeout=600)
        self.assertEqual(status, done.returncode, done.stderr)
        return done.stdout + done.stderr

    def submit(self, *words, status=0):
        return self.lnst("farm", "submit", *words, "--scheduler", "slurm", "--out", self.out, status=status)

    def ending(self):
        """The job's state once the queue is empty, and each step's state and attempts."""
        wait_for(lambda: not output("squeue", "--noheader"), "the job")
        status = json.loads(self.lnst("farm", "status", self.out, "--json"))
        return status["state"], {step["step"]: (step["state"], step["attempts"]) for step in status["steps"]}

    def while_queued(self, condition, what):
        wait_for(lambda: condition() or not output("squeue", "--noheader"), what)
        self.assertTrue(condition(), f"The job left the queue before {what} began.")

    def kill_chunk(self, number):
        """Sends SIGKILL to the chunk's process, part of the way through its frames."""
        record = self.out / f"farm/chunk-{number}/step.json"
        self.while_queued(record.exists, "the chunk")
        # Slurm is asked first, so that nothing slow lies between seeing the progress and the kill.
        job = next(line.split()[1] for line in output("squeue", "--noheader", "--format=%K %A").splitlines()
                   if line.split()[0] == str(number))
        pids = [int(line.split()[0]) for line in output("scontrol", "listpids", job).splitlines()[1:]]
        [pid] = [pid for pid in pids if Path(f"/proc/{pid}/comm").read_text() == "lnst\n"]
        wait_for(lambda: json.loads(record.read_text())["percent"] >= 30, "the chunk's progress")
        os.kill(pid, signal.SIGKILL)

    def assert_done_with_one_retry(self):
        once = ("done", 1)
        steps = {"bake": once, "chunk-1": once, "chunk-2": ("done", 2), "chunk-3": once, "blend": once}
        self.assertEqual(("done", steps), self.ending())
        self.assertRegex((self.out / "farm/logs/chunk-2.log").read_text(), r"status 137[\s\S]*Progress: 100%")

    def test_a_killed_chunk_is_retried_and_high_frame_numbers_are_no_array_indices(self):
        self.lnst("run", "resimulate", "--out", "sim", "--no-cache", *settings(
            "simulation.resolution=24", "simulation.preroll=24", "simulation.length=18", "preview.bypass=true"))
        source = self.folder / "in '$x' %j"
        source.mkdir()
        for frame in (self.folder / "sim/volumes").iterdir():
            frame.rename(source / frame.name.replace("_0", "_5"))

        self.submit(*TINY, "--set", f"input={source}", "--chunks", "3", "--sbatch-chunks", "hold")
        self.assertIn("still in Slurm's queue", self.submit(*TINY, status=2))
        name = json.loads((self.out / "farm/job.json").read_text())["name"]
        output("scontrol", "release", f"jobname={name}-stylize")
        self.kill_chunk(2)

        self.assert_done_with_one_retry()
        names = sorted(path.name for path in (self.out / "volumes").iterdir())
        self.assertEqual([f"smoke_{frame}.vdb" for frame in range(5001, 5019)], names)
        self.assertEqual({self.out, source, self.folder / "sim"}, set(self.folder.iterdir()))
        self.assertFalse({"a", "b"} & {path.name for path in self.folder.rglob("*")})
        os.utime(source / "smoke_5007.vdb", (0, 0))
        self.assertIn("smoke_5007.vdb has changed", self.lnst("farm", "blend", self.out, status=2))

    def test_cancel_empties_the_queue_of_jobs_that_the_user_has_named(self):
        self.submit(*TINY, "--set", "simulation.length=4000", "--sbatch", "job-name=shot 12, smoke")
        self.assertIn("still in Slurm's queue", self.submit(*TINY, status=2))
        self.while_queued((self.out / "farm/store").exists, "the bake")
        self.assertRegex(self.lnst("farm", "status", self.out), r"bake +running[\s\S]*chunk-100 +waiting")

        self.assertIn("Cancelled 102 steps", self.lnst("farm", "cancel", self.out))

        state, steps = self.ending()
        self.assertEqual(("stopped", 1, ("not run", 0)), (state, steps["bake"][1], steps["blend"]))

    def test_a_job_is_found_without_its_ids_and_an_id_that_was_given_out_again_is_left_alone(self):
        self.submit(*TINY, "--sbatch", "hold")
        receipt = self.out / "farm/slurm.json"
        receipt.write_text(receipt.read_text().replace(".sh", "-of-another-job.sh"))
        self.assertIn("No step is in the queue", self.lnst("farm", "cancel", self.out))

        receipt.unlink()

        self.assertIn("Cancelled 3 steps", self.lnst("farm", "cancel", self.out))

    def test_bad_input_is_not_retried_and_the_steps_after_it_leave_the_queue(self):
        self.out = self.folder / "the user's $HOME"

        self.submit(*TINY, "--set", "styleLoss.layers=nonsense", "--set", "simulation.length=2")

        steps = {"bake": ("done", 1), "chunk-1": ("failed", 1), "blend": ("not run", 0)}
        self.assertEqual(("failed", steps), self.ending())
        self.assertRegex(self.lnst("farm", "status", self.out), r"chunk-1 +failed.*nonsense")
        self.assertIn("nonsense", (self.out / "farm/logs/chunk-1.log").read_text())

    def test_a_step_that_slurm_refuses_takes_the_others_with_it(self):
        refusal = self.submit(*TINY, "--sbatch", "hold", "--sbatch-chunks", "partition=absent", status=2)

        self.assertRegex(refusal, "sbatch refused: .*absent")
        self.assertEqual("", output("squeue", "--noheader"))

    @unittest.skipUnless((SHARED / "tools/judge.py").exists(), "the corpus is not at ../shared")
    def test_three_chunks_of_the_corpus_score_as_a_single_run_does(self):
        smoke, style = SHARED / "corpus/blender-smoke/data", SHARED / "corpus/styles/pattern1.png"
        graph = ["smoke", *settings(f"input={smoke}", f"style={style}", "preview.bypass=true"), "--threads", "1"]

        def judged(folder):
            command = [sys.executable, "-B", SHARED / "tools/judge.py", smoke, folder, style]
            return json.loads(subprocess.check_output(command, env={**os.environ, "OMP_NUM_THREADS": "1"}))

        def alone():
            self.lnst("run", *graph, "--no-cache", "--out", "single")
            return judged(self.folder / "single/volumes")

        with ThreadPoolExecutor() as beside:
            reference = beside.submit(alone)
            self.submit(*graph, "--chunks", "3")
            self.kill_chunk(2)
            self.assert_done_with_one_retry()
            single, farm = reference.result(), judged(self.out / "volumes")

        # The two frames at the middle of the second seam. A plain cut there scores half as much again as the rest.
        (self.folder / "seam").mkdir()
        for frame in (56, 57):
            (self.folder / f"seam/{frame}.vdb").symlink_to(self.out / f"volumes/smoke_00{frame}.vdb")
        seam = judged(self.folder / "seam")
        print(f"single {single}, farm {farm}, seam {seam}")
        self.assertEqual(24, farm["frames"])
        for measure in ("style", "flicker"):
            self.assertAlmostEqual(1, farm[measure] / single[measure], delta=0.15, msg=measure)
        self.assertLess(seam["flicker"], 1.15 * single["flicker"])


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{word}*" for word in sys.argv[1:]] or None
    with tempfile.TemporaryDirectory(prefix="lnst-slurm-") as scratch, cluster(Path(scratch)):
        os.environ["LNST_CACHE"] = f"{scratch}/cache"
        result = unittest.TextTestRunner(sys.stdout, verbosity=2).run(loader.loadTestsFromTestCase(Farm))
    failed, skipped = len(result.failures) + len(result.errors), len(result.skipped)
    print(f"{result.testsRun - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(0 if result.testsRun > skipped and not failed else 1)

"""Renders Lnst's files with Cycles. It needs Blender, and a Release build of lnst."""
import json
import subprocess
from dataclasses import asdict, dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

Triple = tuple[float, float, float]


@dataclass(frozen=True)
class Light:
    """A SUN, POINT or SPOT of Blender's, aimed at the shot's target."""
    kind: str
    position: Triple
    strength: float
    colour: Triple = (1, 1, 1)


@dataclass(frozen=True)
class Shot:
    """A camera, lights and a material. The field of view is in degrees from bottom to top."""
    camera: Triple
    target: Triple
    field_of_view: float
    size: tuple[int, int]
    lights: tuple[Light, ...]
    up: Triple = (0, 0, 1)
    sky: float = 0.15
    density: float = 1
    albedo: float = 0.8
    flame: float = 0
    samples: int = 32

    def export(self, scene: Path) -> Path:
        """Writes the camera and the lights as Blender's glTF exporter does."""
        self._stage(scene.parent, scene)
        return scene

    def render(self, folder: Path, *files: Path) -> list[Path]:
        pictures = [folder / f"cycles-{index}.png" for index in range(len(files))]
        self._stage(folder, *(path for pair in zip(files, pictures) for path in pair))
        return pictures

    def _stage(self, folder: Path, *paths: Path) -> None:
        description = folder / "shot.json"
        description.write_text(json.dumps(asdict(self)))
        run("blender", "--background", "--factory-startup", "--python-exit-code", 1,
            "--python", Path(__file__).with_name("stage.py"), "--", description, *paths)


def run(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=1200)
    if done.returncode:
        raise RuntimeError(f"{command} ended with {done.returncode}:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    return done.stdout


def lnst(graph: object, out: Path, *options: object, **settings: object) -> str:
    """Runs a graph. A setting's name has _ in the place of a dot."""
    words = [f"--set={name.replace('_', '.')}={value}" for name, value in settings.items()]
    return run(ROOT / "Lnst.Cli/bin/Release/net10.0/lnst", "run", graph, "--out", out, *options, *words)

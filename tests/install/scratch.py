"""A folder with small inputs, in which tests run shell commands."""

import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

HAS_SPEECH = os.environ["SNHC_HAS_SPEECH"] == "true"
INPUTS = {
    "face.csv": "time,open_jaw,head_yaw\n0,120,1700\n0.04,160,-340\n",
    "mesh.jsonl": '{"time": 0, "nodes": [[0, 0], [40, 0], [20, 30.5]]}\n'
                  '{"time": 0.04, "nodes": [[1.25, 2], [41, 0], [20, 33]]}\n',
    "word.pho": "m 80\na 120\n",
    "word.txt": "Hi\n",
    "flat.obj": "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n",
    "bent.obj": "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0.5\nf 1 2 3 4\n",
}


class InScratch(unittest.TestCase):
    folder: Path
    environment: dict[str, str]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory())).resolve()
        cls.environment = dict(os.environ)
        for name, text in INPUTS.items():
            (cls.folder / name).write_text(text)

    @classmethod
    def attempt(cls, line: str, *paths: Path) -> subprocess.CompletedProcess[str]:
        """Each %s in the line stands for one of the paths."""
        if paths:
            line %= tuple(shlex.quote(str(path)) for path in paths)
        return subprocess.run(["bash", "-c", line], cwd=cls.folder, env=cls.environment,
                              capture_output=True, encoding="utf-8", timeout=300)

    @classmethod
    def output(cls, line: str, *paths: Path) -> str:
        result = cls.attempt(line, *paths)
        if result.returncode != 0:
            raise AssertionError(f"{line}\n{result.stdout}{result.stderr}")
        return result.stdout

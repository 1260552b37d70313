"""Runs the built program as a user would."""
import json
import os
import pathlib
import re
import resource
import signal
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("MATRYOSHKA", str(ROOT / "build/matryoshka"))
SLOW_CASES = sorted(path for kind in ("induction", "cliffs", "construction", "no-result", "laws", "equivalence", "loops") for path in ROOT.glob(f"tests/cases/{kind}*.mq"))
CASES = sorted({*ROOT.glob("tests/cases/*.mq")} - {*SLOW_CASES})
EXAMPLES = sorted(ROOT.glob("examples/*.mq"))
PAPER = f'include "{ROOT}/examples/paper.mq";'
HOPELESS = "exists int a, int b, int c with a > 0 and b > 0 and a*a*a + b*b*b = c*c*c"
DOWN = "def rec down n = if n = 0 then 0 else down (n - 1);"

# Text that means something in HTML, DOT, LaTeX, JSON or SMT-LIB, in all the places a user can put it.
HOSTILE_NAME = "a<script>\"q\"\\n|x|$%&_{}.mq"
HOSTILE_TEXT = r"""
# </script><script>document.title = "owned"</script> \end{document} |) (assert false) \N
def g'_Ω = \script. script;
exists table t'_₁, int script with # "</script>" \ |
  |- g'_Ω => t'_₁ and (script, 2) in t'_₁ and |- 1 <script && script> 1 || 0 => 1;
"""

# A child inherits an ignored signal, as under nohup, but not a handler.
for ignorable in signal.SIGHUP, signal.SIGTSTP:
    if signal.getsignal(ignorable) == signal.SIG_IGN:
        signal.signal(ignorable, lambda *_: None)


def run(*arguments, timeout=300, **options):
    return subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=timeout, **options)


def complaints(result):
    """Standard error, but for the closing count of expectations."""
    return re.sub(r"(?m)^\d+ of \d+ expectations met\n\Z", "", result.stderr)


def limited(**limits):
    """For `preexec_fn`: limited(AS=bytes) is `ulimit -v`."""
    def apply():
        for name, most in limits.items():
            resource.setrlimit(getattr(resource, "RLIMIT_" + name), (most, most))
    return apply


def answers(*arguments):
    return [json.loads(line) for line in run("--json", *arguments).stdout.splitlines()]


def value_of(answer, reference):
    """A JSON value as an int or a frozenset of rows."""
    if "int" in reference:
        return int(reference["int"])
    return frozenset((value_of(answer, a), value_of(answer, b)) for a, b in answer["tables"][reference["table"]])


class TestCase(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def succeed(self, *arguments, **options):
        result = run(*arguments, **options)
        self.assertEqual((result.returncode, complaints(result)), (0, ""), result.stdout[-3000:])
        return result.stdout

    def shell(self, command, **options):
        result = subprocess.run(["bash", "-eo", "pipefail", "-c", command], capture_output=True, text=True, **options)
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout[-2000:]}{result.stderr[-2000:]}")
        return result.stdout

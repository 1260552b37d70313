"""A client of the first release works with today's library, both as it was built and when rebuilt.
tests/compatibility holds that release's header, and what the client printed with its library."""
import os
import re
import shlex
import struct
import sys

from support import PROGRAM, ROOT, TestCase

FIXTURES = ROOT / "tests/compatibility"
BUILD = os.path.dirname(PROGRAM)
LIBRARY = os.path.join(BUILD, "libmatryoshka.0.dylib" if sys.platform == "darwin" else "libmatryoshka.so.0")


def comparable(text):
    """The sizes were recorded with 64-bit pointers."""
    return text if struct.calcsize("P") == 8 else re.sub("sizes .*", "", text)


class Client(TestCase):
    def assert_works_with(self, headers):
        self.shell(shlex.join(["cc", "-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{headers}", str(FIXTURES / "client.c"), LIBRARY, "-o", "client"]), cwd=self.folder)
        printed = self.shell(f"LD_LIBRARY_PATH={shlex.quote(BUILD)} DYLD_LIBRARY_PATH={shlex.quote(BUILD)} ./client", cwd=self.folder)
        self.assertEqual(comparable(printed), comparable((FIXTURES / "expected.txt").read_text()))

    def test_built_against_the_released_header(self):
        self.assert_works_with(FIXTURES / "released")

    def test_rebuilt_against_the_current_header(self):
        self.assert_works_with(ROOT / "include")

    def test_it_calls_every_released_function(self):
        released, called = (set(re.findall(r"\b(mq_\w+)\(", (FIXTURES / name).read_text())) for name in ("released/matryoshka.h", "client.c"))
        self.assertEqual(called, released)

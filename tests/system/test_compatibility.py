"""A client of each release works with today's library, both as it was built and when rebuilt.
tests/compatibility holds each release's header, and what its client printed with that release's library."""
import os
import re
import shlex
import struct
import sys

from support import PROGRAM, ROOT, TestCase

FIXTURES = ROOT / "tests/compatibility"
# The folder of each release's client and that of its header, oldest first. A client covers what its release added.
RELEASES = [(FIXTURES, FIXTURES / "released"), (FIXTURES / "second", FIXTURES / "second")]
BUILD = os.path.dirname(PROGRAM)
LIBRARY = os.path.join(BUILD, "libmatryoshka.0.dylib" if sys.platform == "darwin" else "libmatryoshka.so.0")


def comparable(text):
    """The sizes were recorded with 64-bit pointers."""
    return text if struct.calcsize("P") == 8 else re.sub("sizes .*", "", text)


def functions_in(path):
    return set(re.findall(r"\b(mq_\w+)\(", path.read_text()))


class Client(TestCase):
    def assert_works_with(self, client, headers):
        self.shell(shlex.join(["cc", "-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{headers}", str(client / "client.c"), LIBRARY, "-o", "client"]), cwd=self.folder)
        printed = self.shell(f"LD_LIBRARY_PATH={shlex.quote(BUILD)} DYLD_LIBRARY_PATH={shlex.quote(BUILD)} ./client", cwd=self.folder)
        self.assertEqual(comparable(printed), comparable((client / "expected.txt").read_text()))

    def test_built_against_each_released_header(self):
        for index, (_, headers) in enumerate(RELEASES):
            for client, _ in RELEASES[:index + 1]:
                self.assert_works_with(client, headers)

    def test_rebuilt_against_the_current_header(self):
        for client, _ in RELEASES:
            self.assert_works_with(client, ROOT / "include")

    def test_every_released_function_is_called(self):
        called = set()
        for client, headers in RELEASES:
            called |= functions_in(client / "client.c")
            self.assertEqual(called, functions_in(headers / "matryoshka.h"))

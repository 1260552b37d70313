"""A build with as little of Debian as can be had here: clang and lld, link-time optimisation, the
POSIX-only path, and neither pkg-config nor objcopy."""
import os
import re
import subprocess

from support import PROGRAM, ROOT, TestCase

FRESH = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
BUILD = os.path.relpath(os.path.dirname(PROGRAM), ROOT) + "/portable"


class Portable(TestCase):
    def test_it_builds_and_keeps_its_limits(self):
        flags = "CC=clang CFLAGS='-O0 -flto -fuse-ld=lld -Wno-unused-command-line-argument -Werror=implicit-function-declaration' PORTABLE=1"
        self.shell(f"PKG_CONFIG=false OBJCOPY=false make -s BUILD={BUILD} {flags}", cwd=ROOT, env=FRESH)
        self.shell(f"cc -Iinclude examples/embed.c {BUILD}/libmatryoshka.a $(cat {BUILD}/found/libs) -lm -pthread -o {self.folder}/embed", cwd=ROOT)
        self.assertEqual(self.shell("./embed", cwd=self.folder), "t = {({}, 1)}\n")
        names = re.findall(r" [A-Z] (\w+)", self.shell(f"nm -g --defined-only {BUILD}/libmatryoshka.a", cwd=ROOT))
        self.assertEqual(([name for name in names if not name.startswith("mq_")], "mq_solve" in names), ([], True))
        self.shell("python3 -B -m unittest test_workers test_scarcity test_compatibility -k crash -k test_memory -k outlives -k descriptor -k released_header",
                   cwd=ROOT / "tests/system", env={**FRESH, "MATRYOSHKA": str(ROOT / BUILD / "matryoshka")})

    def test_an_old_library_is_named(self):
        self.write("include/jansson.h", "#define JANSSON_VERSION_HEX 0x020700\n")
        result = subprocess.run(["make", "-s", f"BUILD={self.folder}", f"CPPFLAGS=-I{self.folder}/include"], cwd=ROOT, env=FRESH, capture_output=True, text=True)
        self.assertEqual((result.returncode, re.findall("^  (.*)", result.stderr, re.M)), (2, ["Jansson 2.11 or later (the one here is older)"]))

    def test_a_compilation_prints_one_short_line(self):
        make = f"make BUILD={self.folder} {self.folder}/src/base/arena.o"
        self.assertEqual(self.shell(make, cwd=ROOT, env=FRESH), "  bison  src/syntax/parser.y\n  cc     src/base/arena.c\n")
        self.assertIn("-std=c11", self.shell(make + " V=1 -W src/base/arena.c", cwd=ROOT, env=FRESH))

    def test_only_one_file_knows_the_system(self):
        special = [path.name for folder in ("src", "encodings") for path in (ROOT / folder).rglob("*.[ch]")
                   if re.search(r"signalfd|prctl|<malloc\.h>|/proc/|__GLIBC__|__APPLE__|__linux__", path.read_text())]
        self.assertEqual(special, ["system.c"])

"""make install and make deb, used from outside the checkout."""
import os
import re

from serving import Server
from support import PROGRAM, ROOT, TestCase

MAKE = f"make -s -C {ROOT} BUILD={os.path.relpath(os.path.dirname(PROGRAM), ROOT)}"
FRESH = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}


class Installed(TestCase):
    def use(self, command):
        return self.shell(command, cwd=self.folder, env=FRESH)

    def test_install_use_and_uninstall(self):
        prefix = self.folder / "prefix"
        self.use(f"{MAKE} install PREFIX={prefix}")
        self.assertIn("val n = 10;", self.use("prefix/bin/matryoshka prefix/share/matryoshka/examples/factorial.mq"))
        flags = "PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs"
        build = "cc prefix/share/matryoshka/examples/embed.c -o embed"
        self.assertEqual(self.use(f"{build} $({flags} matryoshka) && ./embed"), "t = {({}, 1)}\n")
        self.assertEqual(self.use(f"{build} $({flags} --static matryoshka | sed s/-lmatryoshka/-l:libmatryoshka.a/) && ./embed"), "t = {({}, 1)}\n")
        declared = set(re.findall(r"\b(mq_\w+)\(", (ROOT / "include/matryoshka.h").read_text()))
        for listing in "-D prefix/lib/libmatryoshka.so", "-g prefix/lib/libmatryoshka.a":
            self.assertEqual(set(re.findall(r" [A-Z] (\w+)", self.use(f"nm --defined-only {listing}"))), declared)
        self.assertIn("CERTIFICATE", self.use("man --warnings -l prefix/share/man/man1/matryoshka.1 2> warnings; test ! -s warnings"))
        complete = "COMP_WORDS=(matryoshka --enc) COMP_CWORD=1; _matryoshka prefix/bin/matryoshka || true; echo ${COMPREPLY[*]}"
        self.assertEqual(self.use(f". prefix/share/bash-completion/completions/matryoshka; {complete}"), "--encoding\n")
        for page in (prefix / "share/doc").rglob("*.md"):
            for target in re.findall(r"\]\((?!http)([^)#]+)", re.sub(r"(?s)```.*?```|`.*?`", "", page.read_text())):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")
        self.use(f"{MAKE} uninstall PREFIX={prefix}")
        self.assertEqual([path for path in prefix.rglob("*") if path.is_symlink() or not path.is_dir()], [])

    def test_a_z3_in_another_prefix_is_found_at_run_time(self):
        """A library of one function stands in for that Z3, ahead of the system's. The objects are those already built."""
        self.write("z3/lib/pkgconfig/z3.pc", f"Name: z3\nDescription:\nVersion: 5\nLibs: -L{self.folder}/z3/lib -lelsewhere -lz3\n")
        self.write("z3.c", "void Z3_get_version(unsigned *a, unsigned *b, unsigned *c, unsigned *d) { *a = *b = *c = *d = 77; }")
        self.write("client.c", "#include <matryoshka.h>\nint main(void) { return mq_z3_version().major != 77; }")
        built = os.path.dirname(PROGRAM)
        self.use(f"cc -shared -fPIC z3.c -o z3/lib/libelsewhere.so && mkdir build && cp -pR {built}/src {built}/encodings {built}/generated build")
        self.use(f"PKG_CONFIG_PATH={self.folder}/z3/lib/pkgconfig make -s -C {ROOT} BUILD={self.folder}/build install PREFIX={self.folder}/prefix")
        self.assertIn("Z3 77.77.77", self.use("prefix/bin/matryoshka --version"))
        flags = "PKG_CONFIG_PATH=prefix/lib/pkgconfig pkg-config --cflags --libs"
        self.use(f"cc client.c $({flags} matryoshka) && ./a.out")
        self.use(f"cc client.c $({flags} --static matryoshka | sed s/-lmatryoshka/-l:libmatryoshka.a/) && ./a.out")

    def test_the_workbenchs_libraries_are_optional(self):
        """A header that does not compile stands in for a missing libmicrohttpd. The other objects are those already built."""
        self.write("lacking/microhttpd.h", "#error\n")
        built, program = os.path.dirname(PROGRAM), self.folder / "build/matryoshka"
        self.use(f"mkdir build && cp -pR {built}/src {built}/encodings {built}/generated build")
        make = f"make -s -C {ROOT} BUILD={self.folder}/build CFLAGS=-O0 {program}"
        self.use(f"{make} CPPFLAGS=-I{self.folder}/lacking CODEMIRROR={self.folder}/lacking")
        self.assertIn("yes", self.use(f"{program} -e 'check 1 = 1'"))
        self.assertNotIn("microhttpd", self.use(f"ldd {program}"))
        self.assertRegex(self.use(f"{program} serve --port 0 2>&1 || echo status $?"), "libmicrohttpd was missing.*\nstatus 2")
        for folder, has_editor in (f"CODEMIRROR={self.folder}/lacking", False), ("", True):
            self.use(f"{make} {folder}")
            with Server(program=program) as server:
                status, script = server.fetch("GET", "/codemirror.js")
                self.assertEqual((status, bool(script), server.solve("check 1 = 1")[0]["verdict"]), (200, has_editor, "yes"))

    def test_the_package(self):
        self.use(f"{MAKE} deb")
        package = f"{os.path.dirname(PROGRAM)}/matryoshka_*.deb"
        depends = self.use(f"dpkg-deb --field {package} Depends")
        for library in "libz3", "libgmp", "libjansson", "libglib", "libedit", "libmicrohttpd":
            self.assertIn(library, depends)
        self.assertIn("lmodern", self.use(f"dpkg-deb --field {package} Suggests"))
        errors = set(re.findall(r"^E: matryoshka: (\S+)", self.use(f"lintian --fail-on none {package}"), re.M))
        self.assertLessEqual(errors, {"no-copyright-file", "malformed-contact"})  # A licence and a maintainer are not chosen yet.
        self.use(f"dpkg-deb --extract {package} root")
        self.assertIn("val n = 10;", self.use("root/usr/bin/matryoshka root/usr/share/matryoshka/examples/factorial.mq"))
        self.assertIn("Marijn Haverbeke", (self.folder / "root/usr/share/doc/matryoshka/copyright.codemirror").read_text())
        self.assertIn("codemirror", self.use(f"dpkg-deb --field {package} Built-Using"))
        with Server(program=self.folder / "root/usr/bin/matryoshka", cwd=self.folder) as server:
            self.assertEqual([answer["verdict"] for answer in server.solve(server.fetch("GET", "/examples/demo.mq")[1])], ["yes", "yes"])
            self.assertIn("Marijn Haverbeke", server.fetch("GET", "/codemirror.js")[1])

"""make install and make deb, used from outside the checkout."""
import os
import re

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

    def test_the_package(self):
        self.use(f"{MAKE} deb")
        package = f"{os.path.dirname(PROGRAM)}/matryoshka_*.deb"
        depends = self.use(f"dpkg-deb --field {package} Depends")
        for library in "libz3", "libgmp", "libjansson", "libglib", "libedit":
            self.assertIn(library, depends)
        self.assertIn("lmodern", self.use(f"dpkg-deb --field {package} Suggests"))
        errors = set(re.findall(r"^E: matryoshka: (\S+)", self.use(f"lintian --fail-on none {package}"), re.M))
        self.assertLessEqual(errors, {"no-copyright-file", "malformed-contact"})  # A licence and a maintainer are not chosen yet.
        self.use(f"dpkg-deb --extract {package} root")
        self.assertIn("val n = 10;", self.use("root/usr/bin/matryoshka root/usr/share/matryoshka/examples/factorial.mq"))

"""Every #include keeps to the table of folders in docs/architecture.md."""
import re

from support import ROOT, TestCase

LAYERS = re.findall(r"^\| `(src/\w+|encodings)` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
SOURCES = [path for top in ("src", "encodings") for path in (ROOT / top).rglob("*.[chyl]")]
PROGRAM_LAYERS = "src/cli", "src/serve"

# `pool` is shared by three encodings, and `construct` runs on `unfold`'s evaluator.
SHARED_BY_ENCODINGS = {("unfold", "pool"), ("literal", "pool"), ("construct", "pool"), ("construct", "unfold")}


def layer_of(path):
    return "encodings" if path.parts[0] == "encodings" else "/".join(path.parts[:2])


def includes():
    """Pairs of a source and a header of ours, both from the root."""
    for source in SOURCES:
        for name in re.findall(r'^#include "(.*)"', source.read_text(), re.M):
            for top in "src", "encodings":
                if (ROOT / top / name).exists():
                    yield source.relative_to(ROOT), (ROOT / top / name).relative_to(ROOT)


class Layers(TestCase):
    def refuse(self, is_forbidden):
        pairs = list(includes())
        self.assertGreater(len(pairs), len(SOURCES))
        self.assertEqual([f"{source} includes {header}" for source, header in pairs if is_forbidden(source, header)], [])

    def test_the_table_lists_every_folder(self):
        self.assertEqual(sorted(LAYERS), sorted({layer_of(source.relative_to(ROOT)) for source in SOURCES}))

    def test_a_folder_includes_only_those_above_it(self):
        self.refuse(lambda source, header: LAYERS.index(layer_of(header)) > LAYERS.index(layer_of(source)))

    def test_a_methods_headers_are_its_own(self):
        self.refuse(lambda source, header: header.parts[0] == "encodings" and len(header.parts) > 2 and
                    (source.parts[0] != "encodings" or
                     (source.parts[1] != header.parts[1] and (source.parts[1], header.parts[1]) not in SHARED_BY_ENCODINGS)))

    def test_the_program_uses_only_the_public_header(self):
        self.refuse(lambda source, header: layer_of(source) in PROGRAM_LAYERS and layer_of(header) not in PROGRAM_LAYERS)

    def test_the_checker_takes_three_headers_from_the_query(self):
        self.refuse(lambda source, header: layer_of(source) == "src/check" and layer_of(header) == "src/query" and
                    header.name not in ("datum.h", "predicates.h", "query.h"))

    def test_only_one_folder_knows_z3(self):
        self.assertEqual({source.parent.name for source in SOURCES if "<z3" in source.read_text()}, {"smt"})

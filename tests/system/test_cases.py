"""Every query in tests/cases and examples meets its `expect`. `make test-sanitized` and `make test-newer-z3` run this too."""
from support import CASES, EXAMPLES, SLOW_CASES, TestCase


class Expectations(TestCase):
    def meet(self, paths):
        for path in paths:
            with self.subTest(path.name):
                output = self.succeed("--timeout", 30, "--tables", "--explain", "--trace", "--html", self.folder / "page.html", path)
                self.assertNotIn("FAILED", output)

    def test_quick_cases_and_examples(self):
        self.meet(CASES + EXAMPLES)

    def test_slow_cases(self):
        self.meet(SLOW_CASES)

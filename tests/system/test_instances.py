"""The memory that a file's family instances take, and the limits that they meet."""
import os
import subprocess
import sys

from support import PROGRAM, TestCase, run

TABLES = "val T(k, n) = if n = 0 then {} else T(k, n - 1) union {n |-> k};"


class Instances(TestCase):
    def measure(self, text, *options):
        """The output, and the most MiB that any of the program's processes held."""
        with subprocess.Popen([PROGRAM, *map(str, options), self.write("q.mq", text)], stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            peak = os.wait4(process.pid, 0)[2].ru_maxrss
        return output, peak >> (20 if sys.platform == "darwin" else 10)

    def test_memory_stays_flat(self):
        for line in "check size(T({0}, 20000)) = 20000;", "val n = size(T({0}, 20000)); check n = 20000;":
            (_, one), (output, many) = (self.measure(TABLES + "\n".join(map(line.format, range(count))), "--shard", f"1/{count}") for count in (1, 20))
            self.assertEqual(output.count("yes"), 1)
            self.assertLess(many, 1.5 * one, line)

    def test_the_memory_option_bounds_them(self):
        text = TABLES + "check " + " and ".join(f"size(T({k}, 50000)) = 50000" for k in range(4)) + "; check size(T(1, 9)) = 9"
        (_, least), (output, peak) = self.measure("check 1 = 1"), self.measure(text, "--memory", 30)
        self.assertRegex(output, "(?s)unknown: out of memory.*yes")
        self.assertLess(peak, least + 45)

    def test_a_fixed_limit_is_named(self):
        squares = "val a = 2;" + "val a = a * a;" * 23
        for text, cause in (("val f(n) = f(n * n); check f(2) = 1", r"1:28: error: .* limit of 16777216 bits in an integer; it had come to `f\(…\)`"),
                            (squares + "\nval b = a * a", "2:1: error: .* limit of 16777216 bits in an integer"),
                            (squares + "\ncheck (if a * a > 0 then 1 else 0) = 1", "2:1: error: .* limit of 16777216 bits in an integer"),
                            ("val f(t) = f({{{t |-> 0} |-> 0} |-> 0}); val t = f(0)", "limit of 200000 levels in a value; it had come to `f")):
            result = run("--memory", 500, "-e", text)
            self.assertEqual(result.returncode, 2, text)
            self.assertRegex(result.stderr, cause)

"""No answer and no file is lost when memory, descriptors or disk run short, or names collide."""
import concurrent.futures
import json
import os
import stat
import subprocess

from support import DOWN, PAPER, PROGRAM, ROOT, TestCase, limited, run

MIB = 1 << 20
FACTORIAL = PAPER + "exists int n with |- fact 1000 => n"


class Verdicts(TestCase):
    def test_a_file_that_cannot_be_made_costs_no_verdict(self):
        for option in ("--html", self.folder / "page.html"), ("--certificates", self.folder), ("--explain",):
            result = run("--memory", 60, *option, "-e", FACTORIAL)
            self.assertRegex(result.stdout, r"(?s)yes: .*val n = 4023872600", option)
            self.assertEqual(result.returncode, 2 if result.stderr else 0)

    def test_tables_that_are_too_large_for_json_are_left_out(self):
        result = run("--json", "--tables", "--memory", 400, "-e", DOWN + "exists int n with |- down 6000 => n")
        answer = json.loads(result.stdout)
        self.assertEqual((answer["verdict"], answer["witness"], "lambdas" in answer), ("yes", {"n": {"int": "0"}}, False))
        self.assertEqual((result.returncode, result.stderr.count(":1: error: the whole answer could not be written")), (2, 1))

    def test_a_witness_that_is_too_large_for_json_leaves_its_verdict(self):
        query = PAPER + "def G = \\r n. if n = 0 then 0 else r (n - 1); exists table m with m in E[[let f = G in M]] and x := m |- x x 6000 => 0"
        result = run("--json", "--memory", 400, "-e", query)
        answer = json.loads(result.stdout)
        self.assertEqual((answer["verdict"], answer["incomplete"], result.returncode), ("yes", True, 2))

    def test_a_full_disk_costs_only_the_files(self):
        page = self.write("page.html", "earlier")
        result = run("--html", page, "--certificates", self.folder, "-e", PAPER + "check |- fact 5 => 120", preexec_fn=limited(FSIZE=1000))
        self.assertEqual((result.returncode, result.stderr.count("File too large")), (2, 2))
        self.assertIn("yes", result.stdout)
        self.assertEqual((os.listdir(self.folder), page.read_text()), (["page.html"], "earlier"))


class Names(TestCase):
    def claims(self):
        return {path.name: json.loads(path.read_text())["query"] for path in (self.folder / "out").glob("*.json")}

    def save(self, source, text, *options):
        result = run("--certificates", self.folder / "out", "--emit-smt", self.folder / "out", *options, self.write(source, text))
        self.assertEqual(result.returncode, 0)
        return result.stderr

    def test_a_file_of_another_run_is_kept(self):
        self.assertEqual(self.save("a/q.mq", "exists int n with n = 1") + self.save("a/q.mq", "exists int n with n = 1"), "")
        self.assertIn("q-0001-line1.json was from another run, and is now", self.save("b/q.mq", "exists int n with n = 2"))
        self.assertEqual(self.claims(), {"q-0001-line1.json": "exists int n with n = 2", "q-0001-line1.old1.json": "exists int n with n = 1"})
        self.assertIn("n = 1", (self.folder / "out/q-0001-line1.old1.smt2").read_text())

    def test_a_later_no_leaves_no_witness_under_its_name(self):
        for earlier, later in ((), ()), (("--count", 2), ()), ((), ("--count", 2)):
            self.save("q.mq", "exists int n with n > 0", *earlier)
            self.save("q.mq", "exists int n with n > n", *later)
            self.assertEqual([name for name in self.claims() if ".old" not in name], [])
        self.assertEqual(len(self.claims()), 4)

    def test_runs_at_the_same_time_lose_nothing(self):
        with concurrent.futures.ThreadPoolExecutor(8) as threads:
            list(threads.map(lambda n: self.save(f"{n}/q.mq", f"check {n} = {n};" * 5), range(8)))
        self.assertEqual(sorted(self.claims().values()), [f"check {n} = {n}" for n in range(8) for _ in range(5)])


class Streams(TestCase):
    def test_a_closed_stream_is_not_given_to_the_page(self):
        for closing, status in (">&-", 2), ("2>&-", 2), ("<&- >&- 2>&-", 2):
            result = subprocess.run(["sh", "-c", f'"$0" --html page.html -e "check 1 = 1; run 5" -e oops {closing}', PROGRAM], cwd=self.folder, capture_output=True)
            page = (self.folder / "page.html").read_text()
            self.assertEqual((result.returncode, page.count("<section class"), "<command line>" in page), (status, 2, False))

    def test_output_that_cannot_be_written_is_an_error(self):
        for arguments in ["--version"], ["--help"], ["-e", "check 1 = 1"]:
            with open(os.devnull) as unwritable:
                result = subprocess.run([PROGRAM, *arguments], stdout=unwritable, stderr=subprocess.PIPE, text=True)
            self.assertEqual((result.returncode, result.stderr.count("cannot write standard output")), (2, 1))

    def test_a_page_keeps_its_mode(self):
        page = self.write("page.html", "earlier")
        page.chmod(0o600)
        self.succeed("--html", page, "-e", "check 1 = 1")
        self.assertEqual((stat.S_IMODE(page.stat().st_mode), "check 1 = 1" in page.read_text()), (0o600, True))

    def test_a_page_does_not_replace_an_input(self):
        source = self.write("q.mq", "check 1 = 1")
        self.assertEqual((run("--html", source, source).returncode, source.read_text()), (2, "check 1 = 1"))


class SystemLimits(TestCase):
    def test_more_jobs_than_descriptors(self):
        source = self.write("many.mq", "".join(f"check {n} = {n};\n" for n in range(100)))
        output = self.succeed("--json", "--jobs", 32, "--certificates", self.folder / "out", source, preexec_fn=limited(NOFILE=16), timeout=30)
        self.assertEqual([(answer["line"], answer["verdict"]) for answer in map(json.loads, output.splitlines())], [(n + 1, "yes") for n in range(100)])
        self.assertEqual(len(os.listdir(self.folder / "out")), 100)

    def test_no_descriptor_for_any_worker(self):
        result = run("-e", "check 1 = 1; check 2 = 2", preexec_fn=limited(NOFILE=4), timeout=30)
        self.assertEqual((result.returncode, result.stdout.count("unknown: no worker process could be started")), (3, 2))
        self.assertEqual(result.stderr, "matryoshka: error: cannot start a worker process: Too many open files\n")

    def test_the_demo_in_any_address_space(self):
        """The points are where a stack of 128 or 256 MiB would just fit. `make soak` tries them all."""
        for mebibytes in range(150, 1031, 10) if "MATRYOSHKA_CASES" in os.environ else (150, 170, 300, 1024):
            with self.subTest(mebibytes):
                self.assertIn("val n = 4;", self.succeed("--tables", ROOT / "examples/demo.mq", preexec_fn=limited(AS=mebibytes * MIB)))

    def test_running_out_of_address_space_aborts_nothing(self):
        for mebibytes in 100, 130, 340:
            result = run("--certificates", self.folder, "--html", self.folder / "page.html", "-e", FACTORIAL, preexec_fn=limited(AS=mebibytes * MIB))
            self.assertRegex(result.stdout, "yes: here|unknown: out of memory" if mebibytes < 150 else "yes: here", mebibytes)
            self.assertRegex(result.stderr, r"\A(.* could not be written .*\n|.* another run.*\n)*\Z", mebibytes)

    def test_a_check_that_does_not_finish_is_unknown(self):
        self.succeed("--certificates", self.folder, "-e", DOWN + "check |- down 4000 => 0")
        (saved,) = self.folder.iterdir()
        result = run("verify", "--timeout", 0.001, saved)
        self.assertEqual((result.returncode, result.stdout), (3, f"{saved}: unknown: out of time\n"))
        found = {(answer["verdict"], answer.get("reason")) for mebibytes in (80, 100, 400)
                 for answer in [json.loads(run("verify", "--json", saved, preexec_fn=limited(AS=mebibytes * MIB)).stdout)]}
        self.assertEqual(found, {("yes", None), ("unknown", "out of memory")})


class Failures(TestCase):
    NEEDS_SPACER = "def rec f n = if n < 1 then 0 else n + f (n - 1); forall int n, int r: |- f n => r implies r < 1000000000000000"

    def test_a_bounded_answer_names_a_method_that_could_not_start_its_child(self):
        few_files = {"preexec_fn": limited(NOFILE=5)}
        text = run("--timeout", 2, "-e", self.NEEDS_SPACER, **few_files).stdout
        self.assertRegex(text, r"bounded-yes: .*\n  The `horn` encoding could not do its part: could not start a child process\.")
        answer = json.loads(run("--json", "--timeout", 2, "-e", self.NEEDS_SPACER, **few_files).stdout)
        self.assertEqual(answer["failures"], [{"encoding": "horn", "reason": "could not start a child process"}])

    def test_an_exact_answer_names_none(self):
        answer = json.loads(run("--json", "-e", self.NEEDS_SPACER.replace("< 1000000000000000", ">= 0"), preexec_fn=limited(NOFILE=5)).stdout)
        self.assertEqual((answer["verdict"], "failures" in answer), ("yes", False))

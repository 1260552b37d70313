"""The server's routes and guards. slow_serve.py has what takes seconds, and with_browser_workbench.py the workbench."""
import json
import os
import re
import signal

from serving import Server, wait_until
from support import HOPELESS, ROOT, TestCase, run

QUICK = "check 1 = 1"
MIXED = "def f = \\x. x + 1;\ncheck |- f 1 => 2;\ncheck (1 = ;\ndef g = );\nrun g 1;\nexists int n with |- f n => 5 expect no; check |- λ"
MIB = 1 << 20


def without_stats(lines):
    return [{key: value for key, value in line.items() if key != "stats"} for line in lines]


def exists(pid):
    return os.path.exists(f"/proc/{pid}")


class Served(TestCase):
    def serve(self, *arguments):
        server = Server(*arguments, cwd=self.folder)
        self.addCleanup(server.stop)
        return server

    def assert_refused(self, reply, status, words):
        self.assertEqual(reply[0], status)
        self.assertIn(words, reply[1])


class Routes(Served):
    def test_it_listens_on_loopback_and_prints_only_its_url(self):
        server = self.serve()
        self.assertRegex(server.url, r"^http://127\.0\.0\.1:\d+/$")
        server.solve(MIXED)
        self.assertEqual((server.stop(), list(self.folder.iterdir())), ((0, ""), []))

    def test_solve_replies_as_the_command_line_does(self):
        server = self.serve()
        for text in MIXED, "", "check \0 = 1; lang refs":
            expected = [json.loads(line) for line in run("--json", "--keep-going", "-", input=text).stdout.splitlines()]
            self.assertEqual(without_stats(server.solve(text)), without_stats(expected))
        self.assertEqual([line.get("verdict", "error") for line in server.solve(MIXED)], ["yes", "error", "error", "error", "yes", "error"])

    def test_a_body_may_come_in_any_way(self):
        server = self.serve()
        for kind in "application/x-www-form-urlencoded", "application/json", "multipart/form-data":
            self.assertEqual(server.solve("check 1 + 1 = 2", Content_Type=kind)[0]["verdict"], "yes")
        self.assertEqual(server.solve(iter([b"check 1", b" = 2"]))[0]["verdict"], "no")
        patient = server.send(f"POST /api/solve HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\nContent-Length: {len(QUICK)}\r\n\r\n")
        self.assertIn(b" 100 ", patient.recv(100))
        patient.sendall(QUICK.encode())
        for client in patient, server.send(f"POST /api/solve HTTP/1.0\r\nContent-Length: {len(QUICK)}\r\n\r\n{QUICK}"):
            with client.makefile() as reply:
                self.assertIn('"verdict": "yes"', reply.read())

    def test_the_workbench_needs_nothing_from_another_host(self):
        server = self.serve()
        page = server.open("GET", "/")
        policy, text = page.headers["Content-Security-Policy"], page.read().decode()
        self.assertEqual(set(re.findall(r" ([^ ;]+)(?:;|$)", policy)), {"'none'", "'self'"})
        self.assertRegex(policy, "^default-src 'none'(; [a-z-]+ '[a-z]+')+$")
        self.assertEqual(page.headers["X-Content-Type-Options"], "nosniff")
        for address in re.findall(r'(?:src|href)="(.*?)"', text):
            self.assertRegex(address, r"^[\w.-]+$")
            self.assertEqual(server.fetch("GET", "/" + address)[0], 200)
        self.assertEqual(server.fetch("GET", "/answers.js"), (200, (ROOT / "src/report/answers.js").read_text()))
        head = server.open("HEAD", "/")
        self.assertEqual((head.status, int(head.headers["Content-Length"]), head.read()), (200, len(text.encode()), b""))

    def test_other_addresses_and_methods_are_refused(self):
        server = self.serve()
        self.assert_refused(server.fetch("GET", "/<b>"), 404, "nothing at this address")
        self.assert_refused(server.fetch("GET", "/api/solve"), 405, "only POST")
        self.assertEqual(server.open("PUT", "/", QUICK).headers["Allow"], "GET, HEAD")
        for parameters in "count=101", "format=smt", "line=0", "column=x":
            self.assert_refused(server.fetch("POST", f"/api/run?{parameters}", QUICK), 400, "out of range")

    def test_a_run_has_the_html_of_the_page(self):
        text = "check |- (\\x. x + 1) 2 => 3"
        self.succeed("--html", "page.html", self.write("<editor>", text).name, cwd=self.folder)
        (output,) = [event["text"] for event in self.serve().solve(text, "/api/run") if event["event"] == "output"]
        self.assertIn('"lines":[[', output)
        self.assertIn(output, (self.folder / "page.html").read_text())

    def test_the_examples_in_the_help_are_answered(self):
        server = self.serve()
        statements = re.findall(r"<dt><code>(.*)</code>", server.fetch("GET", "/")[1])
        self.assertEqual([line.get("error") for line in server.solve("\n".join(statements))], [None] * 5)

    def test_the_cursor_picks_a_statement(self):
        server = self.serve()
        text = "def a = 1;\ncheck 1 = 1; check 2 =\n2;  \n\ncheck (;\nrun a;\n\n"
        for (line, column, *end), picked in {(1, 1): [0], (2, 13): [0], (2, 14): [1], (3, 5): [1], (4, 1): ["error"], (5, 3): ["error"],
                                             (8, 1): [2], (2, 3, 5, 1): [0, 1], (3, 1, 6, 2): [1, "error", 2]}.items():
            path = "/api/run?line={}&column={}&end_line={}&end_column={}".format(line, column, *(end or (line, column)))
            found = [event.get("index", "error") for event in server.solve(text, path) if event["event"] == "statement" or event.get("selected")]
            self.assertEqual(found, picked, path)

    def test_bad_usage_is_explained(self):
        port = self.serve().address[1]
        for arguments, words in {("serve", "--port", port): "already in use", ("serve", "--port", 65536): "0 to 65535",
                                 ("serve", "missing"): "No such file", ("serve", ".", "."): "one folder",
                                 ("serve", "--certificates", "saved"): "does not work with serve", ("--port", 0, "-"): "only with serve",
                                 ("serve", "--origin", "https://example.org/path"): "no path"}.items():
            result = run(*arguments, cwd=self.folder, timeout=20)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn(words, result.stderr)


class Guards(Served):
    def test_another_origin_is_forbidden(self):
        server = self.serve()
        own = server.url.rstrip("/")
        self.assertEqual(server.fetch("POST", "/api/solve", QUICK, Origin=own, Sec_Fetch_Site="same-origin")[0], 200)
        for origin in "http://example.org", "null", "", own + "0", own + ".example.org", "http://127.0.0.1":
            for method, path in ("POST", "/api/solve"), ("POST", "/api/run"), ("OPTIONS", "/api/solve"), ("GET", "/"):
                self.assert_refused(server.fetch(method, path, QUICK, Origin=origin), 403, "another origin")
        self.assertEqual([server.fetch("GET", "/", Sec_Fetch_Site="cross-site", Sec_Fetch_Mode=mode)[0] for mode in ("navigate", "no-cors")], [200, 403])

    def test_a_foreign_host_is_forbidden(self):
        server = self.serve()
        for host in "localhost", "LOCALHOST:9", "127.0.0.1:80", "[::1]", "[::1]:8707":
            self.assertEqual(server.fetch("GET", "/", Host=host)[0], 200, host)
        for host in "example.org", "localhost.example.org", "127.0.0.1.example.org:80", "localhost:1@example.org", "[::1", "[::1]x", "[::2]", "":
            self.assert_refused(server.fetch("POST", "/api/solve", QUICK, Host=host, Origin=f"http://{host}"), 403, "Host")

    def test_a_proxys_origin_can_be_let_in(self):
        server = self.serve("--origin", "https://class.example")
        for headers, status in ({}, 200), ({"Host": "class.example"}, 200), ({"Host": "other.example"}, 403), ({"Origin": "https://other.example"}, 403):
            self.assertEqual(server.fetch("POST", "/api/solve", QUICK, **{"Origin": "https://class.example", **headers})[0], status)

    def test_only_the_folders_files_can_be_had(self):
        secret = self.write("secret.mq", "def hidden = 7;")
        folder = self.write("dir/week 1.mq", 'include "sub/more.mq";').parent
        self.write("dir/sub/more.mq", "def hidden = 1;")
        self.write("dir/notes.txt", "")
        self.write("dir-other/secret.mq", "def hidden = 7;")
        for name, target in ("out.mq", secret), ("up", ".."), ("beside.mq", "../dir-other/secret.mq"), ("in.mq", "sub/more.mq"):
            (folder / name).symlink_to(target)
        os.mkfifo(folder / "pipe.mq")
        server = self.serve("dir")
        menu = json.loads(server.fetch("GET", "/api/menu")[1])
        self.assertEqual((sorted(menu["files"]), "tour.mq" in menu["examples"]), (["in.mq", "week 1.mq"], True))
        self.assertEqual(server.fetch("GET", "/files/week%201.mq"), (200, 'include "sub/more.mq";'))
        self.assertEqual(server.solve('include "prelude"; include "week 1.mq"; check |- I hidden => 1')[0]["verdict"], "yes")
        for name in "../secret.mq", secret, "out.mq", "up/secret.mq", "sub/../../secret.mq", "beside.mq", "pipe.mq", "..%2fsecret.mq":
            self.assertEqual(server.fetch("GET", f"/files/{name}")[0], 404, name)
            self.assertEqual(["error" in line for line in server.solve(f'include "{name}"; run hidden')], [True, True], name)
        self.assertIn("error", self.serve().solve('include "secret.mq"')[0])

    def test_a_large_text_is_refused(self):
        server = self.serve()
        self.assertEqual(server.solve(QUICK.ljust(MIB))[0]["verdict"], "yes")
        for body in QUICK.ljust(MIB + 1), QUICK.ljust(20 * MIB), iter([b" " * MIB] * 3):
            self.assert_refused(server.fetch("POST", "/api/solve", body), 413, "1 MiB")
        self.assertIn(b" 413 ", server.send("POST /api/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n").recv(100))

    def test_a_request_cannot_raise_the_timeout(self):
        answer, after = self.serve("--timeout", 0.2).solve(f"{HOPELESS}; {QUICK}", "/api/solve?timeout=600")
        self.assertEqual((answer["verdict"] in ("unknown", "bounded-no"), after["verdict"]), (True, "yes"))

    def test_a_request_ends_at_its_total_time(self):
        last = self.serve("--timeout", 600, "--request-timeout", 0.3).solve(f"{HOPELESS}; {QUICK}")[-1]
        self.assertEqual((last["line"], "0.3 s for a whole request" in last["error"]), (0, True))

    def test_answers_stream_and_a_client_that_leaves_stops_its_work(self):
        server = self.serve("--timeout", 600, "--queue", 1)
        reply = server.start(f"{QUICK}; {HOPELESS}")
        self.assertEqual(json.loads(reply.readline())["verdict"], "yes")
        self.assert_refused(server.fetch("POST", "/api/solve", QUICK), 503, "queue of 1")
        self.assertEqual(server.fetch("GET", "/")[0], 200)
        (worker,) = server.workers()
        reply.close()
        wait_until(lambda: not server.runners())
        self.assertFalse(exists(worker))
        self.assertEqual(server.solve(QUICK)[0]["verdict"], "yes")

    def test_a_long_file_takes_turns(self):
        server = self.serve("--timeout", 0.2, "--jobs", 1)
        server.start(f"{QUICK};" + f"{HOPELESS};" * 1000).readline()
        self.assertEqual(len(server.solve(f"{QUICK};" * 5)), 5)

    def test_a_signal_leaves_no_worker(self):
        for number in signal.SIGINT, signal.SIGTERM:
            server = self.serve("--timeout", 600)
            reply = server.start(f"{QUICK}; {HOPELESS}")
            reply.readline()
            processes = server.runners() + server.workers()
            server.process.send_signal(number)
            self.assertEqual(json.loads(reply.read())["error"], "the server is stopping")
            self.assertEqual((server.process.wait(30), [exists(pid) for pid in processes]), (0, [False, False]))

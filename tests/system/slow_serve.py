"""The server under load, and when its clients or its processes misbehave."""
import concurrent.futures
import json
import os
import signal
import socket
import time

import test_serve
from serving import wait_until
from support import HOPELESS, ROOT
from test_serve import QUICK, exists

# Each takes some tenths of a second to load.
SLOW_VALS = "".join(f"val f{i}(n) = if n = 0 then 0 else f{i}(n - 1) + 1; val v{i} = f{i}(50000);" for i in range(1000))
LARGE_VALS = "val big = 2;" + "val big = big * big;" * 23 + "".join(f"val v{i} = big + {i};" for i in range(400))
LARGE_ANSWER = "val t(n) = if n = 0 then {} else t(n - 1) union {(n, n)}; exists table u with u = t(20000);"


class Stress(test_serve.Served):
    def test_a_class_at_once(self):
        server, demo = self.serve("--jobs", 2), (ROOT / "examples/demo.mq").read_text()
        with concurrent.futures.ThreadPoolExecutor(40) as clients:
            replies = list(clients.map(server.solve, [demo] * 40))
        self.assertEqual([[answer["verdict"] for answer in reply] for reply in replies], [["yes", "yes"]] * 40)

    def test_no_more_than_jobs_work_at_once(self):
        server = self.serve("--jobs", 2, "--timeout", 600)
        replies = [server.start(HOPELESS) for _ in range(5)]
        wait_until(lambda: len(server.workers()) == 2)
        time.sleep(1)
        first = server.workers()
        self.assertEqual(len(first), 2)
        for reply in replies[:4]:
            reply.close()
        wait_until(lambda: len(server.runners()) == len(server.workers()) == 1)
        self.assertNotIn(server.workers()[0], first)

    def test_slow_loading_takes_turns_too(self):
        server = self.serve("--jobs", 1)
        server.start(SLOW_VALS)
        (loading,) = wait_until(server.runners)
        self.assertEqual((server.solve(QUICK)[0]["verdict"], exists(loading)), ("yes", True))

    def test_definitions_cannot_take_all_memory(self):
        server = self.serve("--memory", 8)
        self.assertIn("more memory than the server allows", server.solve(LARGE_VALS)[-1]["error"])

    def test_a_query_is_held_to_the_servers_memory(self):
        answer, after = self.serve("--memory", 8).solve(f"exists table t with t in E[[\\x. x + 1]] and size(t) = 50000; {QUICK}", "/api/solve?memory=4096")
        self.assertEqual((answer["verdict"], "memory" in answer["reason"], after["verdict"]), ("unknown", True, "yes"))

    def test_a_client_that_does_not_read_holds_up_nobody(self):
        server = self.serve("--jobs", 1, "--timeout", 2)
        server.solve(QUICK)
        before = server.resident_kib()
        stalled = server.start(LARGE_ANSWER + "exists table u with u = t(20000);" * 500)
        time.sleep(8)
        self.assertEqual(server.solve(QUICK)[0]["verdict"], "yes")
        self.assertLess(server.resident_kib() - before, 2048)
        self.assertEqual([len(json.loads(stalled.readline())["tables"][-1]) for _ in range(20)], [20000] * 20)

    def test_a_text_that_never_arrives_is_dropped(self):
        server = self.serve("--request-timeout", 0.5, "--queue", 1)
        self.assertEqual(server.send("POST /api/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\ncheck").recv(100), b"")
        self.assertEqual(server.fetch("POST", "/api/solve", "")[0], 200)

    def test_silent_connections_are_dropped_but_a_silent_search_is_not(self):
        server = self.serve("--timeout", 600)
        reply = server.start(f"{QUICK}; {HOPELESS}")
        reply.readline()
        os.kill(*server.workers(), signal.SIGSTOP)
        silent = [server.send("GET") for _ in range(460)]
        self.assertEqual((server.fetch("GET", "/")[0], silent[0].recv(1)), (200, b""))
        time.sleep(2)
        server.process.terminate()
        self.assertEqual(json.loads(reply.read())["error"], "the server is stopping")

    def test_a_lost_process_costs_one_request(self):
        server = self.serve("--timeout", 600)
        for find, last in (server.workers, '"verdict": "yes"'), (server.runners, "was lost"):
            reply = server.start(f"{QUICK}; {HOPELESS}; {QUICK}")
            reply.readline()
            time.sleep(0.3)
            os.kill(*find(), signal.SIGKILL)
            self.assertIn(last, reply.read().decode().splitlines()[-1])
        self.assertEqual(server.solve(QUICK)[0]["verdict"], "yes")

    def test_no_runner_or_worker_holds_a_connection(self):
        server = self.serve("--timeout", 600)
        server.send("GET")
        server.start(f"{QUICK}; {HOPELESS}").readline()

        def sockets(pid):
            return {target for name in os.listdir(f"/proc/{pid}/fd") if (target := os.readlink(f"/proc/{pid}/fd/{name}")).startswith("socket")}
        self.assertEqual([sockets(pid) & sockets(server.process.pid) for pid in server.runners() + server.workers()], [set(), set()])

    def test_a_killed_server_leaves_no_work_running(self):
        server = self.serve("--timeout", 600)
        server.start(f"{QUICK}; {HOPELESS}").readline()
        processes = server.runners() + server.workers()
        server.process.kill()
        wait_until(lambda: not any(os.path.exists(f"/proc/{pid}/exe") for pid in processes))

    def test_nothing_is_kept_from_one_request_to_the_next(self):
        server = self.serve()

        def measure(rounds):
            for _ in range(rounds):
                server.solve(QUICK + " " * 20000)
                server.start(HOPELESS).close()
                server.fetch("GET", "/api/menu")
                server.fetch("POST", "/missing", QUICK)
                server.send("\0 nonsense\r\n\r\n").close()
            wait_until(lambda: not server.runners())
            return server.resident_kib(), len(os.listdir(f"/proc/{server.process.pid}/fd"))
        (memory, descriptors), (later_memory, later_descriptors) = measure(50), measure(300)
        self.assertLess(later_memory - memory, 512)
        self.assertLess(later_descriptors - descriptors, 4)

    def test_it_listens_where_it_is_told(self):
        self.assertRegex(self.serve("--listen", "127.0.0.2").url, r"^http://127\.0\.0\.2:\d+/$")
        try:
            socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        except OSError:
            self.skipTest("this machine has no IPv6 loopback")
        server = self.serve("--listen", "::1")
        self.assertEqual((server.solve(QUICK)[0]["verdict"], server.fetch("GET", "/", Host="example.org")[0]), ("yes", 403))

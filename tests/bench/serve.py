"""Times `matryoshka serve` from a client on loopback, and prints Markdown. Usage: serve.py PROGRAM"""
import concurrent.futures
import statistics
import sys
import time

from serving import Server
from support import ROOT

SMALL = r"exists table t with |- \f. f f => {(t, 1)}"
DEMO = (ROOT / "examples/demo.mq").read_text()
CLIENTS, REQUESTS = 40, 10000


def ask(server, text):
    answers = server.solve(text)
    server.connections.clear()
    if not answers or any(answer.get("verdict") != "yes" for answer in answers):
        sys.exit(f"The server did not answer as expected: {answers}")


def seconds_for(server, texts, clients):
    start = time.perf_counter()
    with concurrent.futures.ThreadPoolExecutor(clients) as pool:
        list(pool.map(lambda text: ask(server, text), texts))
    return time.perf_counter() - start


def row(what, measured, target, is_met):
    print(f"| {what} | {measured} | {target}{'' if is_met else ', MISSED'} |", flush=True)


with Server("--jobs", 2, program=sys.argv[1]) as server:
    print("| `matryoshka serve --jobs 2` | measured | target |\n" + "| --- " * 3 + "|")
    times = [1000 * seconds_for(server, [SMALL], 1) for _ in range(51)]
    row("a small query that needs Z3", f"{statistics.median(times):.0f} ms, and at worst {max(times):.0f}", "150 ms", statistics.median(times) <= 150)
    seconds = statistics.median(seconds_for(server, [DEMO] * CLIENTS, CLIENTS) for _ in range(3))
    row(f"{CLIENTS} clients that send the demonstration at once", f"{seconds:.1f} s for all", "10 s", seconds <= 10)
    texts = [SMALL if n % 100 == 0 else f"check |- (\\x. x + {n}) 1 => {n + 1}" for n in range(REQUESTS)]
    seconds_for(server, texts[:100], 4)
    before = server.resident_kib() / 1024
    seconds_for(server, texts, 4)
    after = server.resident_kib() / 1024
    row(f"the server's memory over {REQUESTS:,} requests", f"{before:.1f} MiB, then {after:.1f}", "flat", after - before < 1)

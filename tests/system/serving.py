"""Starts `matryoshka serve` on a free port of loopback, and talks to it."""
import http.client
import json
import socket
import subprocess
import time
import urllib.parse

from support import PROGRAM


def wait_until(condition, seconds=30):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"still not so after {seconds} s")
        time.sleep(0.02)
    return value


def children_of(pid):
    return [int(child) for child in subprocess.run(["pgrep", "-P", str(pid)], capture_output=True).stdout.split()]


class Server:
    def __init__(self, *arguments, program=PROGRAM, **options):
        self.process = subprocess.Popen([program, "serve", "--port", "0", *map(str, arguments)],
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)
        self.url = self.process.stdout.readline().strip()
        address = urllib.parse.urlsplit(self.url)
        self.address = address.hostname, address.port
        self.connections = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        """Returns the exit status, and what was printed after the URL."""
        for connection in self.connections:
            connection.close()
        if not self.process.stdout.closed:
            self.process.terminate()
            self.printed = "".join(self.process.communicate(timeout=30))
        return self.process.returncode, self.printed

    def open(self, method, path, body=None, **headers):
        """The response, with its body unread. Closing it drops the connection."""
        connection = http.client.HTTPConnection(*self.address, timeout=60)
        connection.request(method, path, body.encode() if isinstance(body, str) else body,
                           {name.replace("_", "-"): value for name, value in headers.items()})
        self.connections.append(connection.getresponse())
        return self.connections[-1]

    def fetch(self, method, path, body=None, **headers):
        with self.open(method, path, body, **headers) as response:
            return response.status, response.read().decode()

    def start(self, text):
        return self.open("POST", "/api/solve", text)

    def solve(self, text, path="/api/solve", **headers):
        status, body = self.fetch("POST", path, text, **headers)
        assert status == 200, (status, body)
        return [json.loads(line) for line in body.splitlines()]

    def send(self, text):
        """A socket, on which this much of a request has been sent."""
        self.connections.append(socket.create_connection(self.address, timeout=60))
        self.connections[-1].sendall(text.encode())
        return self.connections[-1]

    def runners(self):
        return children_of(self.process.pid)

    def workers(self):
        return [worker for runner in self.runners() for worker in children_of(runner)]

    def resident_kib(self):
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)]))

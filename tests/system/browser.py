"""Headless Chromium, driven over WebDriver. SCREENSHOTS names a folder for pictures."""
import base64
import json
import os
import pathlib
import re
import shutil
import subprocess
import urllib.request

from support import TestCase

TAB, ENTER, SHIFT, CONTROL, ESCAPE, RIGHT, DOWN = "\ue004", "\ue007", "\ue008", "\ue009", "\ue00c", "\ue014", "\ue015"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1200,1400"]


class Browser(TestCase):
    def setUp(self):
        super().setUp()
        driver = subprocess.Popen(["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True)
        self.addCleanup(driver.communicate)
        self.addCleanup(driver.terminate)
        port = next(found[1] for line in driver.stdout if (found := re.search(r"successfully on port (\d+)", line)))
        self.address = f"http://127.0.0.1:{port}/session"
        flags = FLAGS + [f"--user-data-dir={self.folder}/profile"] + ["--no-sandbox"] * (os.geteuid() == 0)
        wishes = {"goog:chromeOptions": {"args": flags, "binary": shutil.which("chromium")}, "goog:loggingPrefs": {"browser": "ALL"}}
        self.address += "/" + self.call("", capabilities={"alwaysMatch": wishes})["sessionId"]
        self.addCleanup(self.call, "", "DELETE")

    def tearDown(self):
        self.assertEqual(self.call("/se/log", type="browser"), [])

    def call(self, path, method="POST", **body):
        request = urllib.request.Request(self.address + path, json.dumps(body).encode() if method == "POST" else None, method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as response:
            return json.load(response)["value"]

    def evaluate(self, expression):
        script = f"const done = arguments[0]; setTimeout(() => done({expression}), 50)"
        return self.call("/execute/async", script=script, args=[])

    def count(self, selector):
        return self.evaluate(f"document.querySelectorAll({json.dumps(selector)}).length")

    def click(self, xpath):
        """Waits for the element, since a page fills a `details` only some time after it opens."""
        self.call("/timeouts", implicit=10000)
        (element,) = self.call("/element", using="xpath", value=xpath).values()
        self.call(f"/element/{element}/click")

    def press(self, *chords):
        """The keys of a chord, such as SHIFT + TAB, are held down together."""
        strokes = [{"type": kind, "value": key} for chord in chords for kind in ("keyDown", "keyUp") for key in chord]
        self.call("/actions", actions=[{"type": "key", "id": "keys", "actions": strokes}])

    def emulate(self, scheme):
        self.call("/goog/cdp/execute", cmd="Emulation.setEmulatedMedia", params={"features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def photograph(self, name):
        if "SCREENSHOTS" in os.environ:
            (pathlib.Path(os.environ["SCREENSHOTS"]) / f"{name}.png").write_bytes(base64.b64decode(self.call("/screenshot", "GET")))

import http.client
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest


@dataclass
class Server:
    process: subprocess.Popen
    address: str
    root: Path

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return self.address.partition("token=")[2]

    def send(self, path, body=None, **headers):
        """The path goes out as it is written. Returns the status, the text and the headers."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        content = json.dumps(body) if isinstance(body, dict) else body
        connection.request(
            "GET" if body is None else "POST", path, content, {"Content-Type": "application/json"} | headers
        )
        response = connection.getresponse()
        answer = response.status, response.read().decode(), response.headers
        connection.close()
        return answer

    def ask(self, route, body=None, **headers):
        return self.send(f"/{self.token}/{route}", body, **headers)[:2]


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """`ptsopt app` as a user starts it, in a folder that has another beside it."""
    root = tmp_path_factory.mktemp("app") / "work"
    root.mkdir()
    command = [sys.executable, "-m", "ptsopt.studies", "app", "--no-browser", "--jobs", "1"]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            yield Server(process, address, root)
        finally:
            process.terminate()

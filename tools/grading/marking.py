"""Mark in a browser: the written answers, any override, and whose a doubtful file is."""

import json
import secrets
import threading
import webbrowser
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from tools.grading import forms, saving
from tools.grading.marks import Results
from tools.grading.report import report, results_parser


def server(results: Results) -> tuple[ThreadingHTTPServer, str]:
    """A server for this computer alone, and its address, whose secret keeps other pages out."""
    root, busy = f"/{secrets.token_urlsafe()}/", threading.Lock()

    class Handler(BaseHTTPRequestHandler):
        def parse_request(self) -> bool:
            """Every request passes here, and none goes on without the secret."""
            if not super().parse_request():
                return False
            if not secrets.compare_digest(self.path[: len(root)].encode(), root.encode()):
                self.reply(204 if self.path == "/favicon.ico" else 404, "")
                return False
            self.name = self.path[len(root) :]
            return True

        def handle(self) -> None:
            try:
                super().handle()
            except ConnectionError:  # the page was closed before its reply came
                pass
            except (SystemExit, OSError) as error:  # a file of the results cannot be read
                self.reply(500, str(error), "text/plain")

        def do_GET(self) -> None:
            if self.name == "marking.js":
                script = Path(__file__).with_name("marking.js").read_text("utf-8")
                return self.reply(200, script, "text/javascript")
            with busy:
                results.refresh()
                page = forms.page(results, self.name)
            self.reply(200 if page else 404, page or "")

        def do_POST(self) -> None:
            if self.name != "save":
                return self.reply(404, "")
            try:
                sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                with busy:
                    results.refresh()
                    outcome = saving.save(results, sent)
            except (ValueError, LookupError, TypeError, AttributeError):
                return self.reply(400, "")
            self.reply(200, json.dumps(outcome), "application/json")

        def reply(self, status: int, text: str, kind: str = "text/html") -> None:
            self.send_response(status)
            self.send_header("Content-Type", f"{kind}; charset=utf-8")
            self.send_header("Cache-Control", "no-store")
            self.send_header("Referrer-Policy", "no-referrer")  # a student's link must not tell it
            self.end_headers()
            self.wfile.write(text.encode(errors="replace"))

        def log_message(self, *_: Any) -> None:
            pass

    serving = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    return serving, f"http://127.0.0.1:{serving.server_port}{root}"


if __name__ == "__main__":
    folder = results_parser("mark", __doc__).parse_args().results
    serving, address = server(Results(folder))
    print(f"Mark at {address}\nPress Ctrl-C when you have finished.", flush=True)
    webbrowser.open(address)
    with serving, suppress(KeyboardInterrupt):
        serving.serve_forever()
    report(Results(folder))

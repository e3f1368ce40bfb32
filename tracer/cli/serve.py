"""`tracer serve`."""

import signal
import sys

import click

from tracer.cli.reporting import notice, reported
from tracer.errors import InputError

_THREADS, _CONNECTIONS = 200, 480  # Windows can watch no more than 512 sockets.
_LARGEST_BODY = 256 * 2**20  # Each route has a smaller limit of its own.


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes any free port."
)
@click.option(
    "--allow-host", multiple=True, metavar="NAME", help="Another name by which the page may be reached."
)
@click.option(
    "--timeout",
    type=click.FloatRange(1),
    default=45,
    show_default=True,
    metavar="SECONDS",
    help="For each request.",
)
@click.option(
    "--open/--no-open", "opens", default=True, help="Open the page in a browser, if run from a terminal."
)
def serve(host: str, port: int, allow_host: tuple[str, ...], timeout: float, opens: bool) -> None:
    """Serve a local page to solve, check, practise and make exams."""
    import logging
    import socket
    import threading
    import webbrowser

    from waitress.server import create_server

    from tracer.web.app import LOCAL_NAMES, create_app
    from tracer.web.processes import start_workers

    with reported():
        try:
            listener = socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            )
        except OSError as error:
            raise InputError(
                f"cannot listen on {host}, port {port} ({error.strerror})", "Choose another with --port."
            ) from None
        port = listener.getsockname()[1]
        app = create_app([*LOCAL_NAMES, host, *allow_host], timeout)
        # A thread only waits for its job, and enough of them keep the page itself from queueing behind jobs.
        server = create_server(
            app,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=_CONNECTIONS,
            asyncore_use_poll=True,
            max_request_body_size=_LARGEST_BODY,
        )
        logging.getLogger("waitress").setLevel(logging.ERROR)
        threading.Thread(target=start_workers, daemon=True).start()
        if host not in LOCAL_NAMES:
            notice("the page has no password. Visitors must use a name given by --host or --allow-host.")
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        click.echo(f"{address}\nPress Ctrl-C to stop.")
        if opens and sys.stdout.isatty():
            webbrowser.open(address)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server.run()

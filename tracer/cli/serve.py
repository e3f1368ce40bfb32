"""`tracer serve`."""

import signal
import sys

import click

from tracer.cli.reporting import Report, notice
from tracer.errors import InputError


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
    """Serve a local page to solve, practise and make exams."""
    import logging
    import socket
    import webbrowser

    from werkzeug.serving import make_server

    from tracer.web.app import LOCAL_NAMES, create_app

    report = Report()
    with report.guard():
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
        server = make_server(host, port, app, threaded=True, fd=listener.fileno())
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        if host not in LOCAL_NAMES:
            notice("the page has no password. Visitors must use a name given by --host or --allow-host.")
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        click.echo(f"{address}\nPress Ctrl-C to stop.")
        if opens and sys.stdout.isatty():
            webbrowser.open(address)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server.serve_forever()
    report.exit()

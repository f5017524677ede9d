"""`marie serve`."""

import logging
import socket

import click

from marie.cli.common import counted, library_option, open_for_search, tell
from marie.errors import MarieError

THREADS = 8  # a browser asks for six thumbnails at once, and a search must not wait behind them


@click.command()
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    default=8000,
    help="0 picks a free one. [default: 8000]",
)
@click.option(
    "--host", metavar="ADDRESS", default="127.0.0.1", help="The address to listen on. [default: 127.0.0.1]"
)
@click.option(
    "--allow-host", metavar="NAME", multiple=True, help="Also answer to this host name. Repeatable."
)
@click.option("--remote-pictures", is_flag=True, help="Let the browser load pictures that are on the web.")
@click.option("--open", "open_browser", is_flag=True, help="Open the page in your browser.")
@library_option
def serve(
    port: int, host: str, allow_host: tuple[str, ...], remote_pictures: bool, open_browser: bool
) -> None:
    """Serve a search page and a JSON API. Both are read-only."""
    from waitress import create_server

    from marie.web.app import create_app
    from marie.web.guard import Hosts, is_loopback

    library = open_for_search()
    hosts = Hosts(frozenset({host, *allow_host}), any_address=not is_loopback(host))
    app = create_app(library, hosts, remote_pictures=remote_pictures)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a grid of thumbnails always queues
    try:
        listener = _listen(host, port)
    except OSError as error:
        raise MarieError(
            f"Cannot listen on {host} port {port}: {error.strerror}. Choose another --port or --host."
        ) from error
    server = create_server(
        app, sockets=[listener], threads=THREADS, ident="marie", max_request_body_size=1024
    )
    if hosts.any_address:
        tell(f"Warning: {host} is not loopback. Anyone who can reach it can read this library.", fg="yellow")
    address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
    tell(f"Serving {counted(len(library), 'caption')} at {address} (Ctrl-C stops)")
    if open_browser:
        click.launch(address)
    server.run()


def _listen(host: str, port: int) -> socket.socket:
    return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)

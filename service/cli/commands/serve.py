"""The command that starts the HTTP service. The web stack is imported only once it runs."""

from __future__ import annotations

import socket
from typing import Annotated

import typer

from service.cli import terminal


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")] = 8000,
    demo: Annotated[bool, typer.Option("--demo", help="Load a demo study, and print its link.")] = False,
) -> None:
    """Serve the web pages and the HTTP API."""
    import anyio

    from service.api import create_app
    from service.api.server import Server
    from service.app.demo import load
    from service.ops.settings import Settings, SettingsError

    # Listening comes first: a start that fails must not use up the one printing of a new key.
    with _listen(host, port) as listener:
        # asyncio sets this only on sockets that name their protocol; without it each reply waits 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        try:
            settings = Settings.from_environment()
            app = create_app(settings)
        except SettingsError as error:
            terminal.fail(str(error))
        if key := app.state.stored_key:
            if key.is_new:
                terminal.tell(f"Made an API key: {key.value}")
            terminal.tell(f"The API key is in {key.place}")

        token = anyio.run(load, app.state.services) if demo else None
        local = _address(host, listener.getsockname()[1])
        address = settings.public_url or local
        terminal.tell(f"Serving on {local} (Ctrl-C stops it)")
        if token:
            terminal.tell(f"  Answer the demo's questions:  {address}/i/{token}")
        terminal.tell(f"  The analyst's pages:          {address}/ (sign in with the API key)")
        terminal.tell(f"  The API:                      {address}/docs")
        Server(app).run(sockets=[listener])


def _address(host: str, port: int) -> str:
    """A browser cannot open the address that stands for every interface."""
    host = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:  # A name that cannot be encoded is a TypeError.
        terminal.fail(f"Cannot listen on {host}, port {port}: {error}. Choose another --port or --host.")

"""The command that starts the HTTP service. The web stack is imported only once it runs."""

from __future__ import annotations

import socket
from typing import Annotated

import typer

from service.cli import terminal


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")] = 8000,
) -> None:
    """Serve the HTTP API."""
    import uvicorn

    from service.api import create_app
    from service.keys import stored_key
    from service.settings import Settings, SettingsError

    # Listening comes first: a start that fails must not use up the one printing of a new key.
    with _listen(host, port) as listener:
        try:
            settings = Settings.from_environment()
            if settings.api_key is None:
                key = stored_key(settings.data_dir)
                if key.is_new:
                    terminal.tell(f"Made an API key: {key.value}")
                terminal.tell(f"The API key is in {key.path}")
        except SettingsError as error:
            terminal.fail(str(error))

        config = uvicorn.Config(create_app(settings), log_config=_LOGGING)
        address = f"[{host}]" if ":" in host else host
        terminal.tell(f"Serving on http://{address}:{listener.getsockname()[1]}/docs (Ctrl-C stops it)")
        uvicorn.Server(config).run(sockets=[listener])


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:  # A name that cannot be encoded is a TypeError.
        terminal.fail(f"Cannot listen on {host}, port {port}: {error}. Choose another --port or --host.")


# Uvicorn's default puts requests on standard output, which is for results.
_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "loggers": {"uvicorn.access": {"level": "INFO"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}

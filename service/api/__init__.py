"""The HTTP API, and the application that serves it together with the pages."""

from service.api.app import create_app

__all__ = ["create_app"]

"""What the analyst's browser holds: the session, the token that its forms repeat, and one-time messages."""

from __future__ import annotations

import re
import secrets
from urllib.parse import SplitResult, urlsplit

from fastapi import Request, Response

from service.pages.analyst.signing import CookieSigner

SESSION_SECONDS = 12 * 3600
_FLASH_SECONDS = 120
_SESSION, _GUEST, _FLASH = "aspira_session", "aspira_guest", "aspira_flash"


class BrowserSession:
    """The cookies of one request, and those to set on its response. The server keeps nothing of them."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._signer: CookieSigner = request.app.state.signer
        # A proxy that ends TLS may not say so, but then the public address does.
        public = _public(request)
        self._secure = request.url.scheme == "https" or (
            public.scheme == "https" and public.netloc == request.headers.get("host")
        )
        own = self._signer.open(_SESSION, self._get(_SESSION)).get("csrf")
        self.signed_in = own is not None
        # Before signing in, the token is plain chance: a signed one would let a stranger test keys offline.
        guest = self._get(_GUEST)
        self.csrf = own or (guest if re.fullmatch("[0-9a-f]{32}", guest) else secrets.token_hex(16))

    def set_guest_token(self, response: Response) -> None:
        """Give the sign-in form's token to a browser that has no session."""
        if not self.signed_in:
            self._set(response, _GUEST, self.csrf, None)

    def start(self, response: Response) -> None:
        sealed = self._signer.seal(_SESSION, {"csrf": secrets.token_hex(16)}, SESSION_SECONDS)
        self._set(response, _SESSION, sealed, SESSION_SECONDS)
        self._set(response, _GUEST, "", 0)

    def end(self, response: Response) -> None:
        self._set(response, _SESSION, "", 0)
        self._set(response, _FLASH, "", 0)

    def flash(self, response: Response, path: str, message: dict[str, str]) -> None:
        """Leave a message for the page at `path`, so that reloading that page repeats no action."""
        sealed = self._signer.seal(f"{_FLASH} {self.csrf} {path}", message, _FLASH_SECONDS)
        self._set(response, _FLASH, sealed, _FLASH_SECONDS)

    def flashed(self) -> dict[str, str]:
        return self._signer.open(f"{_FLASH} {self.csrf} {self._request.url.path}", self._get(_FLASH))

    def forget_flash(self, response: Response) -> None:
        self._set(response, _FLASH, "", 0)

    def _name(self, name: str) -> str:
        # A browser lets no other host, and no plain HTTP page, set a cookie with this prefix.
        return f"__Host-{name}" if self._secure else name

    def _get(self, name: str) -> str:
        return self._request.cookies.get(self._name(name), "")

    def _set(self, response: Response, name: str, value: str, seconds: int | None) -> None:
        response.set_cookie(
            self._name(name), value, max_age=seconds, secure=self._secure, httponly=True, samesite="lax"
        )


def _public(request: Request) -> SplitResult:
    return urlsplit(str(request.app.state.settings.public_url or ""))


def is_same_origin(request: Request) -> bool:
    """Whether a form was sent from one of our pages, as far as the browser tells.

    Under `Referrer-Policy: no-referrer` our own forms carry `Origin: null`, so `Sec-Fetch-Site` decides.
    A browser that tells nothing either way still has to send the form's token.
    """
    if site := request.headers.get("sec-fetch-site"):
        return site in ("same-origin", "none")
    origin = request.headers.get("origin", "null")
    own = filter(None, (request.headers.get("host"), _public(request).netloc))
    try:
        return origin == "null" or urlsplit(origin).netloc in own
    except ValueError:
        return False

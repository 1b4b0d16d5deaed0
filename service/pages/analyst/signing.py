"""Cookie values that only a holder of the API key could have written. The server stores nothing of them."""

from __future__ import annotations

import base64
import hashlib
import hmac
import json
import time
from functools import cached_property

from service.ops.tokens import same_secret


class CookieSigner:
    """Every process with the same key accepts the same cookies, and a new key voids them all."""

    def __init__(self, key: str) -> None:
        self._key = key

    def is_key(self, text: str) -> bool:
        return same_secret(text, self._key)

    def seal(self, purpose: str, content: dict[str, str], seconds: float) -> str:
        data = json.dumps([int(time.time() + seconds), content], ensure_ascii=False).encode(errors="replace")
        body = base64.urlsafe_b64encode(data).decode().rstrip("=")
        return f"{body}.{self._signature(purpose, body)}"

    def open(self, purpose: str, sealed: str) -> dict[str, str]:
        """The content, or nothing if it was altered, has expired or was sealed for another purpose."""
        body, _, signature = sealed.partition(".")
        if not signature or not same_secret(signature, self._signature(purpose, body)):
            return {}
        expiry, content = json.loads(base64.urlsafe_b64decode(body + "=="))
        return dict(content) if time.time() < expiry else {}

    def _signature(self, purpose: str, body: str) -> str:
        return hmac.new(self._secret, f"{purpose}.{body}".encode(errors="replace"), "sha256").hexdigest()

    @cached_property
    def _secret(self) -> bytes:
        # An operator may choose a short key. A slow derivation makes it dear to guess from a stolen cookie.
        return hashlib.pbkdf2_hmac("sha256", self._key.encode(), b"aspira cookies", 100_000)

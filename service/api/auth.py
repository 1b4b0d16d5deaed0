"""The check of the API key."""

import hashlib
import hmac
from typing import Annotated

from fastapi import Depends
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from service.api.problems import Refusal

_bearer = HTTPBearer(scheme_name="key", description="The key that `aspira serve` names.", auto_error=False)


class ApiKey:
    """A dependency that lets a request through only with the key."""

    def __init__(self, key: str) -> None:
        self._digest = _digest(key)

    async def __call__(self, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> None:
        if sent is None or not hmac.compare_digest(_digest(sent.credentials), self._digest):
            raise Refusal(
                401,
                f"The API key is {'missing' if sent is None else 'wrong'}. "
                "Send the server's key in the header 'Authorization: Bearer KEY'.",
                headers={"WWW-Authenticate": "Bearer"},
            )


def _digest(key: str) -> bytes:
    # Digests have one length, so the time of the comparison does not tell even the key's length.
    return hashlib.sha256(key.encode()).digest()

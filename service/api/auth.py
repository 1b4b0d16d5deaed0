"""The check of the API key."""

from typing import Annotated

from fastapi import Depends
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from service.ops.tokens import same_secret
from service.web.errors import Refusal

_bearer = HTTPBearer(scheme_name="key", description="The key that `aspira serve` names.", auto_error=False)


class ApiKey:
    """A dependency that lets a request through only with the key."""

    def __init__(self, key: str) -> None:
        self._key = key

    async def __call__(self, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> None:
        if sent is None or not same_secret(sent.credentials, self._key):
            raise Refusal(
                401,
                f"The API key is {'missing' if sent is None else 'wrong'}. "
                "Send the server's key in the header 'Authorization: Bearer KEY'.",
                headers={"WWW-Authenticate": "Bearer"},
            )

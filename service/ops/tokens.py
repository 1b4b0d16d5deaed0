"""The secret in a person's link, and how any secret is compared."""

import hashlib
import hmac
import re
import secrets

TOKEN_FORM = re.compile(r"asp_[A-Za-z0-9_-]{20,}")
"""The prefix lets a log, or a scanner for secrets, know a token wherever it turns up."""


def new_token() -> str:
    return f"asp_{secrets.token_urlsafe(32)}"


def same_secret(one: str, other: str) -> bool:
    """In constant time. Digests have one length, so the time does not tell even the secret's length."""
    first, second = (hashlib.sha256(text.encode(errors="replace")).digest() for text in (one, other))
    return hmac.compare_digest(first, second)

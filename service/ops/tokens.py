"""The secret in a person's link."""

import re
import secrets

FORM = re.compile(r"asp_[A-Za-z0-9_-]{20,}")
"""The prefix lets a log, or a scanner for secrets, know a token wherever it turns up."""


def new_token() -> str:
    return f"asp_{secrets.token_urlsafe(32)}"

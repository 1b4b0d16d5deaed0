"""Templates into responses, with the headers that every page needs."""

from __future__ import annotations

from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles

from aspira.study import key_text
from aspira.views import (
    Display,
    outlook_view,
    progress_words,
    result_view,
    shared_stance_table,
    template_environment,
)
from service.pages import forms, navigation, plans, signs

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    # An interview's address is its secret.
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}

environment = template_environment("service.pages", "page")
environment.filters["hundredths"] = forms.hundredths
environment.filters["cell"] = key_text
environment.globals.update(forms=forms, navigation=navigation, plans=plans, signs=signs)
environment.globals.update(
    Display=Display,
    outlook_view=outlook_view,
    progress_words=progress_words,
    result_view=result_view,
    shared_stance_table=shared_stance_table,
)


def root(request: Request) -> str:
    """The way from this page to the top of the site. It is relative, so a proxy may add a prefix."""
    path: str = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    return "/".join([".."] * (path.count("/") - 1)) or "."


def page(request: Request, template: str, status: int = 200, **context: Any) -> HTMLResponse:
    html = environment.get_template(template).render(request=request, root=root(request), **context)
    # A label may hold a lone surrogate, which UTF-8 cannot carry.
    return HTMLResponse(html.encode(errors="replace"), status, HEADERS)


def redirect(request: Request, path: str) -> RedirectResponse:
    """Send the browser to `path`, which starts with a slash, so that a reload repeats no form."""
    return RedirectResponse(root(request) + path, 303, HEADERS)


def serve_static(app: FastAPI) -> None:
    app.mount("/static", StaticFiles(packages=[("service.pages", "static")]))

"""One request for an analyst's page. The route class makes the checks, so no route can forget one."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException

from aspira import SolverError, StudyError
from aspira.study import Fault, limits
from service.errors import NotFoundError, faults_of
from service.ops.tokens import same_secret
from service.pages import rendering
from service.pages.analyst.excerpts import SentFile, with_excerpts
from service.pages.analyst.session import BrowserSession, is_same_origin
from service.web.context import route_path, services_of
from service.web.errors import TRANSIENT_ERRORS, TransientFailure
from service.web.uploads import name_and_data

_MOST_FILES = limits.TABLES + 3
_MOST_FIELDS = 1_000
"""Three for each column that can be marked, and some more."""


class PageContext:
    """What a route is given: the request, its checked form, the session, the services and ways to reply."""

    def __init__(self, request: Request) -> None:
        self.request, self.session, self.form = request, BrowserSession(request), FormData()
        self.services = services_of(request)

    def field(self, name: str) -> str:
        value = self.form.get(name)
        return value if isinstance(value, str) else ""

    async def files(self, name: str) -> list[SentFile]:
        """Those that were chosen for a field."""
        parts = [part for part in self.form.getlist(name) if isinstance(part, UploadFile) and part.filename]
        return [SentFile(*await name_and_data(part)) for part in parts]

    def render(self, name: str, status: int = 200, **context: Any) -> Response:
        flash = self.session.flashed()
        response = rendering.page(
            self.request, f"analyst/{name}.html", status, session=self.session, flash=flash, **context
        )
        self.session.set_guest_token(response)
        if flash:
            self.session.forget_flash(response)
        return response

    def redirect(self, path: str, **message: str) -> Response:
        response = rendering.redirect(self.request, path)
        if message:
            self.session.flash(response, path, message)
        return response

    def refuse(self, status: int, heading: str, detail: str, faults: tuple[Fault, ...] = ()) -> Response:
        return self.render(
            "refusal",
            status,
            heading=heading,
            detail=detail,
            faults=with_excerpts(faults),
            unsaved=self.field("text"),
        )


class OpenRoute(APIRoute):
    """A page that needs no session. Its forms are still checked, and its errors are pages."""

    def admit(self, page: PageContext) -> Response | None:
        return None

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def checked(page: PageContext) -> Response:
            request, posted = page.request, page.request.method == "POST"
            if posted and not is_same_origin(request):
                return page.refuse(403, "That form came from another site", "Nothing was changed.")
            if posted:
                most = request.app.state.settings.max_body_bytes
                page.form = await request.form(
                    max_files=_MOST_FILES, max_fields=_MOST_FIELDS, max_part_size=most
                )
            if refusal := self.admit(page):
                return refusal
            if posted and not same_secret(page.field("csrf"), page.session.csrf):
                detail = (
                    "Nothing was changed. Allow cookies for this site, load the page again and repeat it."
                )
                return page.refuse(403, "That form is out of date", detail)
            return await handle(request)

        async def guarded(request: Request) -> Response:
            page = request.state.page = PageContext(request)
            try:
                return await checked(page)
            except (NotFoundError, RequestValidationError):
                return page.refuse(404, "That is not here", "It was deleted, or the address is mistyped.")
            except (StudyError, SolverError) as error:
                return page.refuse(422, "That could not be done", "Nothing was changed.", faults_of(error))
            except HTTPException as error:
                return page.refuse(error.status_code, "That could not be done", error.detail)
            except TRANSIENT_ERRORS as error:
                failure = TransientFailure.of(error)
                response = page.refuse(failure.status, "That cannot be done just now", failure.detail)
                response.headers.update(failure.headers)
                return response
            finally:
                await page.form.close()

        return guarded


class SignedInRoute(OpenRoute):
    def admit(self, page: PageContext) -> Response | None:
        if page.session.signed_in:
            return None
        if page.request.method == "POST":
            return page.refuse(403, "You are signed out", "Nothing was changed. Sign in and repeat it.")
        path = route_path(page.request.scope)
        return page.redirect("/sign-in" if path == "/" else f"/sign-in?{urlencode({'next': path})}")


async def _current_page(request: Request) -> PageContext:
    page: PageContext = request.state.page
    return page


CurrentPage = Annotated[PageContext, Depends(_current_page)]

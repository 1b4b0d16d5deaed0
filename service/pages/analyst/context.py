"""One request for an analyst's page. The route class makes the checks, so no route can forget one."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Depends, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException

from aspira import SolverError, StudyError
from aspira.errors import Fault
from service.desk import Desk, NotFoundError
from service.faults import faults_of
from service.pages import rendering
from service.pages.analyst.excerpts import in_place
from service.pages.analyst.session import Session, is_from_here
from service.pages.analyst.signing import same
from service.setbacks import SETBACKS, Setback


class Visit:
    def __init__(self, request: Request) -> None:
        self.request, self.session, self.form = request, Session(request), FormData()
        self.desk: Desk = request.app.state.desk

    def field(self, name: str) -> str:
        value = self.form.get(name)
        return value if isinstance(value, str) else ""

    def page(self, name: str, status: int = 200, **context: Any) -> Response:
        flash = self.session.flashed()
        response = rendering.page(
            self.request, f"analyst/{name}.html", status, session=self.session, flash=flash, **context
        )
        self.session.greet(response)
        if flash:
            self.session.forget_flash(response)
        return response

    def go(self, path: str, **message: str) -> Response:
        response = rendering.redirect(self.request, path)
        if message:
            self.session.flash(response, path, message)
        return response

    def refuse(self, status: int, heading: str, detail: str, faults: tuple[Fault, ...] = ()) -> Response:
        return self.page(
            "refusal",
            status,
            heading=heading,
            detail=detail,
            faults=in_place(faults, None),
            unsaved=self.field("text"),
        )


class OpenRoute(APIRoute):
    """A page that needs no session. Its forms are still checked, and its errors are pages."""

    def admit(self, visit: Visit) -> Response | None:
        return None

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def checked(visit: Visit) -> Response:
            request, posted = visit.request, visit.request.method == "POST"
            if posted and not is_from_here(request):
                return visit.refuse(403, "That form came from another site", "Nothing was changed.")
            if posted:
                most = request.app.state.settings.max_body_bytes
                visit.form = await request.form(max_files=3, max_fields=10, max_part_size=most)
            if refusal := self.admit(visit):
                return refusal
            if posted and not same(visit.field("csrf"), visit.session.csrf):
                detail = (
                    "Nothing was changed. Allow cookies for this site, load the page again and repeat it."
                )
                return visit.refuse(403, "That form is out of date", detail)
            return await handle(request)

        async def guarded(request: Request) -> Response:
            visit = request.state.visit = Visit(request)
            try:
                return await checked(visit)
            except (NotFoundError, RequestValidationError):
                return visit.refuse(404, "That is not here", "It was deleted, or the address is mistyped.")
            except (StudyError, SolverError) as error:
                return visit.refuse(422, "That could not be done", "Nothing was changed.", faults_of(error))
            except HTTPException as error:
                return visit.refuse(error.status_code, "That could not be done", error.detail)
            except SETBACKS as error:
                setback = Setback.of(error)
                response = visit.refuse(setback.status, "That cannot be done just now", setback.detail)
                response.headers.update(setback.headers)
                return response
            finally:
                await visit.form.close()

        return guarded


class SignedInRoute(OpenRoute):
    def admit(self, visit: Visit) -> Response | None:
        if visit.session.signed_in:
            return None
        if visit.request.method == "POST":
            return visit.refuse(403, "You are signed out", "Nothing was changed. Sign in and repeat it.")
        scope = visit.request.scope
        path = scope["path"].removeprefix(scope.get("root_path", ""))
        return visit.go("/sign-in" if path == "/" else f"/sign-in?{urlencode({'next': path})}")


async def _visit(request: Request) -> Visit:
    visit: Visit = request.state.visit
    return visit


Here = Annotated[Visit, Depends(_visit)]

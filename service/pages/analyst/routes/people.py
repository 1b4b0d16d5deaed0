"""A study's first page: who is invited, and how far they are. It never solves, so it is always there."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence

from anyio.to_thread import run_sync
from fastapi import APIRouter, Response

from aspira import StudyError
from aspira.study import Fault
from service.app.interviews import Invitation
from service.pages.analyst.context import CurrentPage, PageContext, SignedInRoute
from service.pages.analyst.excerpts import SentFile, with_excerpts
from service.web.context import interview_url
from service.web.invitations import links, links_file, read_people

router = APIRouter(route_class=SignedInRoute)
PAGE_SIZE = 100
"""To tell how far someone is takes a replay of their interview."""


@router.get("/studies/{id}")
async def overview(page: CurrentPage, id: str, first: int = 0) -> Response:
    return await _render(page, id, first=first)


@router.post("/studies/{id}/people")
async def invite(page: CurrentPage, id: str) -> Response:
    try:
        return show_link(page, id, await page.services.interviews.invite(id, page.field("person")))
    except StudyError as error:
        return await _render(page, id, error.faults)


@router.get("/studies/{id}/invitations")
async def list_form(page: CurrentPage, id: str) -> Response:
    return page.render("invite", study=await page.services.studies.info(id), text="", faults=())


@router.post("/studies/{id}/invitations")
async def invite_list(page: CurrentPage, id: str) -> Response:
    """The links are too many for a cookie and are never stored, so this reply holds them and their file."""
    study, text = await page.services.studies.info(id), page.field("text")
    try:
        people = await run_sync(read_people, text.split("\n"))
        rows = links(page.request, people, await page.services.interviews.invite_all(id, people))
    except StudyError as error:
        faults = with_excerpts(error.faults, SentFile("", text.encode(errors="replace")))
        return page.render("invite", 422, study=study, text=text, faults=faults)
    return page.render("links", study=study, rows=rows, file=b64encode(links_file(rows)).decode())


@router.post("/studies/{id}/people/{interview}/reissue")
async def reissue(page: CurrentPage, id: str, interview: str) -> Response:
    return show_link(page, id, await page.services.interviews.reissue(id, interview))


@router.post("/studies/{id}/people/{interview}/revoke")
async def revoke(page: CurrentPage, id: str, interview: str) -> Response:
    await page.services.interviews.revoke(id, interview)
    return page.redirect(f"/studies/{id}", notice="The link no longer works. Its answers still count.")


@router.get("/studies/{id}/people/{interview}/remove")
async def confirm_removal(page: CurrentPage, id: str, interview: str) -> Response:
    person = await page.services.interviews.name(id, interview)
    study = await page.services.studies.info(id)
    consequence = "Their link stops working, and their answers in every round are deleted."
    if (await page.services.rounds.of_study(id))[-1].show_group:
        consequence += (
            " So as not to give those away, a small group's answers may be hidden until the next round."
        )
    return page.render("confirm", study=study, verb="Remove", subject=person, consequence=consequence)


@router.post("/studies/{id}/people/{interview}/remove")
async def remove(page: CurrentPage, id: str, interview: str) -> Response:
    await page.services.interviews.remove(id, interview)
    return page.redirect(f"/studies/{id}", notice="The interview and its answers are deleted.")


def show_link(page: PageContext, id: str, invitation: Invitation) -> Response:
    # The server keeps only the token's hash, so the token crosses the redirect in a cookie.
    return page.redirect(f"/studies/{id}", person=invitation.person, token=invitation.token)


async def _render(page: PageContext, id: str, faults: Sequence[Fault] = (), first: int = 0) -> Response:
    turnout = await page.services.interviews.turnout(id)
    first = first if 0 <= first < turnout.invited else 0
    token = page.session.flashed().get("token")
    return page.render(
        "people",
        422 if faults else 200,
        study=await page.services.studies.info(id),
        people=await page.services.interviews.of_study(id, range(first, first + PAGE_SIZE)),
        turnout=turnout,
        starts=range(0, turnout.invited, PAGE_SIZE),
        first=first,
        rounds=await page.services.rounds.of_study(id),
        link=token and interview_url(page.request, token),
        person=page.field("person"),
        faults=faults,
    )

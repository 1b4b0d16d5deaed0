"""A study's first page: who is invited, and how far they are. It never solves, so it is always there."""

from __future__ import annotations

from collections.abc import Sequence

from fastapi import APIRouter, Response

from aspira import StudyError
from aspira.errors import Fault
from service.api.context import interview_url
from service.desk import Invitation, NotFoundError
from service.pages.analyst.visit import Here, SignedInRoute, Visit

router = APIRouter(route_class=SignedInRoute)


@router.get("/studies/{id}")
async def overview(visit: Here, id: str) -> Response:
    return await _page(visit, id)


@router.post("/studies/{id}/people")
async def invite(visit: Here, id: str) -> Response:
    try:
        return _hand_over(visit, id, await visit.desk.invite(id, visit.field("person")))
    except StudyError as error:
        return await _page(visit, id, error.faults)


@router.post("/studies/{id}/people/{interview}/reissue")
async def reissue(visit: Here, id: str, interview: str) -> Response:
    return _hand_over(visit, id, await visit.desk.reissue(id, interview))


@router.post("/studies/{id}/people/{interview}/revoke")
async def revoke(visit: Here, id: str, interview: str) -> Response:
    await visit.desk.revoke(id, interview)
    return visit.go(f"/studies/{id}", notice="The link no longer works. Its answers still count.")


@router.get("/studies/{id}/people/{interview}/remove")
async def confirm_removal(visit: Here, id: str, interview: str) -> Response:
    person = next((one.person for one in await visit.desk.interviews(id) if one.id == interview), None)
    if person is None:
        raise NotFoundError(interview)
    study, consequence = await visit.desk.info(id), "Their link stops working, and their answers are deleted."
    return visit.page("confirm", study=study, verb="Remove", subject=person, consequence=consequence)


@router.post("/studies/{id}/people/{interview}/remove")
async def remove(visit: Here, id: str, interview: str) -> Response:
    await visit.desk.remove(id, interview)
    return visit.go(f"/studies/{id}", notice="The interview and its answers are deleted.")


def _hand_over(visit: Visit, id: str, invitation: Invitation) -> Response:
    # The server keeps only the token's hash, so the token crosses the redirect in a cookie.
    return visit.go(f"/studies/{id}", person=invitation.person, token=invitation.token)


async def _page(visit: Visit, id: str, faults: Sequence[Fault] = ()) -> Response:
    token = visit.session.flashed().get("token")
    return visit.page(
        "study",
        422 if faults else 200,
        study=await visit.desk.info(id),
        people=await visit.desk.interviews(id),
        link=token and interview_url(visit.request, token),
        person=visit.field("person"),
        faults=faults,
    )

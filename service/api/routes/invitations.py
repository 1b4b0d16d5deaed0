"""The analyst's side of interviews: who has a link, and how far they are."""

from dataclasses import dataclass
from typing import Annotated, Literal

from anyio.to_thread import run_sync
from fastapi import APIRouter, Depends, Query, Request, Response

from service.api import problems
from service.api.bodies import Invitee, Invitees, Link, LinkList, ListedLink, as_json
from service.app.interviews import InterviewInfo, Invitation
from service.web.context import AppServices, interview_url
from service.web.invitations import links, links_file, read_people
from service.web.responses import MEDIA_TYPES, download

router = APIRouter(prefix="/v1/studies/{id}", tags=["Invitations"], responses=problems.documented(404, 422))


@dataclass(frozen=True)
class InterviewList:
    items: list[InterviewInfo]


@router.post(
    "/interviews",
    summary="Invite someone",
    status_code=201,
    openapi_extra=Invitee.described(),
    responses=problems.documented(409, 413),
)
async def invite(
    id: str, invitee: Annotated[Invitee, Depends(Invitee.of)], services: AppServices, request: Request
) -> Link:
    """Send the `url` to the person. A name can be invited once to each study."""
    return _link(request, await services.interviews.invite(id, invitee.person))


@router.post(
    "/invitations",
    summary="Invite a list of people",
    status_code=201,
    response_model=LinkList,
    openapi_extra=Invitees.described(),
    responses={201: {"content": {MEDIA_TYPES["csv"]: {}}}} | problems.documented(409, 413),
)
async def invite_list(
    id: str,
    listed: Annotated[Invitees, Depends(Invitees.of)],
    services: AppServices,
    request: Request,
    to: Annotated[Literal["json", "csv"], Query(alias="format")] = "json",
) -> Response:
    """All or none. As `csv`, the reply is a file for a mail merge. The links cannot be fetched again."""
    people = await run_sync(read_people, listed.people)
    made = await services.interviews.invite_all(id, people)
    rows = links(request, people, made)
    if to == "csv":
        response = download(links_file(rows), f"links-{id}", "csv")
    else:
        items = [
            ListedLink(**vars(one), email=email or None, url=url)
            for one, (_, email, url) in zip(made, rows, strict=True)
        ]
        response = await as_json(LinkList(items=items))
    response.status_code = 201
    return response


@router.get("/interviews", summary="List the interviews")
async def list_interviews(id: str, services: AppServices) -> InterviewList:
    return InterviewList(await services.interviews.of_study(id))


@router.post("/interviews/{interview_id}/token", summary="Reissue a link")
async def reissue(id: str, interview_id: str, services: AppServices, request: Request) -> Link:
    """The old link stops working, and the new one opens the same answers."""
    return _link(request, await services.interviews.reissue(id, interview_id))


@router.delete("/interviews/{interview_id}/token", summary="Revoke a link", status_code=204)
async def revoke(id: str, interview_id: str, services: AppServices) -> None:
    """The answers stay in the pool."""
    await services.interviews.revoke(id, interview_id)


@router.delete("/interviews/{interview_id}", summary="Remove an interview", status_code=204)
async def remove_interview(id: str, interview_id: str, services: AppServices) -> None:
    """Its answers are deleted, in every round."""
    await services.interviews.remove(id, interview_id)


def _link(request: Request, invitation: Invitation) -> Link:
    return Link(**vars(invitation), url=interview_url(request, invitation.token))

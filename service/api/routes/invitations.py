"""The analyst's side of interviews: who has a link, and how far they are."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, Request

from service.api import problems
from service.api.bodies import Invitee, Link
from service.app.interviews import InterviewInfo, Invitation
from service.web.context import AppServices, interview_url

router = APIRouter(
    prefix="/v1/studies/{id}/interviews", tags=["Invitations"], responses=problems.documented(404, 422)
)


@dataclass(frozen=True)
class InterviewList:
    items: list[InterviewInfo]


@router.post(
    "",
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


@router.get("", summary="List the interviews")
async def list_interviews(id: str, services: AppServices) -> InterviewList:
    return InterviewList(await services.interviews.of_study(id))


@router.post("/{interview_id}/token", summary="Reissue a link")
async def reissue(id: str, interview_id: str, services: AppServices, request: Request) -> Link:
    """The old link stops working, and the new one opens the same answers."""
    return _link(request, await services.interviews.reissue(id, interview_id))


@router.delete("/{interview_id}/token", summary="Revoke a link", status_code=204)
async def revoke(id: str, interview_id: str, services: AppServices) -> None:
    """The answers stay in the pool."""
    await services.interviews.revoke(id, interview_id)


@router.delete("/{interview_id}", summary="Remove an interview", status_code=204)
async def remove_interview(id: str, interview_id: str, services: AppServices) -> None:
    """Its answers are deleted."""
    await services.interviews.remove(id, interview_id)


def _link(request: Request, invitation: Invitation) -> Link:
    return Link(**vars(invitation), url=interview_url(request, invitation.token))

"""The study that `aspira serve --demo` offers, so that there is a questionnaire to try at once."""

from __future__ import annotations

from functools import partial

import yaml

from aspira import examples, files
from aspira.study.people import person_key
from service.desk import Desk, Invitation, NotFoundError
from service.store import Shared

NAME = "Demo: planning a workshop's next season (illustrative)"
PERSON = "demo visitor"
_KEPT = "demo-token"


async def load(desk: Desk) -> str:
    """Store the demo unless it is there, and give a token that opens its interview.

    This token alone is kept in the clear, so that one server's start does not void another's link.
    """
    with desk.database.alone(_KEPT):
        with desk.database.reading() as connection:
            token = Shared(connection).get(_KEPT) or ""
        try:
            await desk.open(token)
        except NotFoundError:
            token = (await _invite(desk)).token
            with desk.database.writing() as connection:
                Shared(connection).put(_KEPT, token)
    return token


async def _invite(desk: Desk) -> Invitation:
    study = await _stored(desk)
    if study is None:
        document = yaml.safe_load(examples.text("questionnaire")) | {"name": NAME}
        study = (await desk.create_study(partial(files.read, document))).id
    for interview in await desk.interviews(study):
        if person_key(interview.person) == PERSON:
            return await desk.reissue(study, interview.id)
    return await desk.invite(study, PERSON)


async def _stored(desk: Desk) -> str | None:
    """The oldest study of the demo's name. A later one is somebody's own copy."""
    found, cursor = None, None
    while True:
        page = await desk.list_studies(500, cursor)
        found = next((study.id for study in reversed(page.items) if study.name == NAME), found)
        if (cursor := page.next) is None:
            return found

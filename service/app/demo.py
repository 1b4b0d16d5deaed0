"""The study that `aspira serve --demo` offers, so that there is a questionnaire to try at once."""

from __future__ import annotations

from functools import partial

import yaml

from aspira import examples
from aspira.io import loads
from aspira.study import person_key
from service.app.interviews import Invitation
from service.app.services import Services
from service.errors import NotFoundError

NAME = "Demo: planning a workshop's next season (illustrative)"
PERSON = "demo visitor"
_TOKEN_NAME = "demo-token"


async def load(services: Services) -> str:
    """Store the demo unless it is there, and give a token that opens its interview.

    This token alone is kept in the clear, so that one server's start does not void another's link.
    """
    with services.database.reading() as outer:
        outer.lock(_TOKEN_NAME)  # Servers that start together store one demo.
        token = outer.values.get(_TOKEN_NAME) or ""
        try:
            await services.interviews.open(token)
        except NotFoundError:
            token = (await _invite(services)).token
            with services.database.writing() as tx:
                tx.values.put(_TOKEN_NAME, token)
    return token


async def _invite(services: Services) -> Invitation:
    study = await _stored(services)
    if study is None:
        document = yaml.safe_load(examples.text("questionnaire")) | {"name": NAME}
        study = (await services.studies.create(partial(loads, document))).id
    for interview in await services.interviews.of_study(study):
        if person_key(interview.person) == PERSON:
            return await services.interviews.reissue(study, interview.id)
    return await services.interviews.invite(study, PERSON)


async def _stored(services: Services) -> str | None:
    """The oldest study of the demo's name. A later one is somebody's own copy."""
    found, cursor = None, None
    while True:
        page = await services.studies.newest(500, cursor)
        found = next((study.id for study in reversed(page.items) if study.name == NAME), found)
        if (cursor := page.next) is None:
            return found

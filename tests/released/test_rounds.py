"""The rounds that each release stored open whole."""

import shutil

import pytest

from tests.released import stored, stored_rounds
from tests.released.test_stored import database, kept
from tests.service.calls import go_through, ok

__all__ = ["database"]


@pytest.fixture(params=sorted(stored_rounds.FOLDER.iterdir()), ids=lambda folder: folder.name)
def folder(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "copy")


def test_the_rounds_give_what_they_gave_and_go_on(folder, database):
    url, expected = database
    with stored.client_on(folder, database_url=url, concurrent_jobs=0) as client:
        for path, reply in expected["replies"].items():
            assert kept(ok(client.get(path)), reply) == reply
        assert ok(client.get(f"{expected['study']}/result"))["plan"] == expected["plan"]
        for path, answers in expected["answers"].items():
            assert kept(stored.answers(client, path), answers) == answers
            assert ok(client.get(path))["again"] == expected["again"][path]
        assert go_through(client, path, stored_rounds.respond)["progress"]["done"]

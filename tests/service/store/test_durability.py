"""What a real server keeps, and what it does not write down."""

import logging

import pytest

from service.ops import logs
from service.ops.settings import Settings
from service.ops.tokens import new_token
from tests.service.calls import aspiration, believing, go_through, invite, ok, store
from tests.service.processes import posix, serving


@posix
def test_acknowledged_answers_survive_a_kill_and_the_token_is_written_nowhere(
    database_url, make_client, blank, tmp_path
):
    with serving(ASPIRA_API_KEY="k", ASPIRA_DATABASE_URL=database_url) as (process, client, _):
        client.headers["Authorization"] = "Bearer k"
        interview = invite(client, store(client, blank))
        token = interview.split("/")[-1]
        for address in (f"/i/{token}", f"/i/{token[1:]}", f"/absent?link={token}"):
            client.get(address)
        done = go_through(client, interview, believing(0.8, 0.2))
        process.kill()
        log = process.communicate(timeout=30)[1]
    assert "PUT /v1/interviews/[token]/answers/" in log
    assert token[4:] not in log
    assert not any(token[4:].encode() in file.read_bytes() for file in tmp_path.glob("*.sqlite*"))
    with make_client(database_url=database_url) as client:
        assert ok(client.get(interview)) == done
        assert aspiration(client, interview) == pytest.approx(90)


def test_a_traceback_holds_no_token(caplog, monkeypatch):
    logs.start(Settings())
    token, logger = new_token(), logging.getLogger("uvicorn.error")
    monkeypatch.setattr(logger, "handlers", [caplog.handler])
    logger.error("Failed", exc_info=KeyError(token))
    assert "KeyError: '[token]'" in caplog.text
    assert token not in caplog.text

"""The demo is stored once, and each start gives a link that works."""

import re
import subprocess
import sys
from functools import partial

import httpx2
import pytest

from aspira.io import loads
from service.app import demo
from service.app.services import Services
from service.errors import NotFoundError
from service.ops.settings import Settings

pytestmark = pytest.mark.anyio


@pytest.fixture
def anyio_backend():
    return "asyncio"


async def test_a_second_start_keeps_the_study_and_its_answers(tmp_path, study):
    services = Services(Settings(data_dir=tmp_path))
    own = await services.studies.create(partial(loads, study))
    first = await demo.load(services)
    question = (await services.interviews.open(first)).interview.question
    said = dict.fromkeys(question.options, 50.0)
    await services.interviews.answer(first, question.id, said)

    second = await demo.load(Services(Settings(data_dir=tmp_path)))
    assert (await services.interviews.open(second)).interview.answers == {question.id: said}
    assert [one.name for one in (await services.studies.newest()).items] == [demo.NAME, "Spring plan"]
    assert await services.interviews.of_study(own.id) == []
    assert second == first

    stored = (await services.studies.newest()).items[0].id
    await services.interviews.revoke(stored, (await services.interviews.of_study(stored))[0].id)
    assert (await services.interviews.open(await demo.load(services))).interview.answers == {
        question.id: said
    }
    with pytest.raises(NotFoundError):
        await services.interviews.open(first)


async def test_a_deleted_demo_comes_back_blank(tmp_path):
    services = Services(Settings(data_dir=tmp_path))
    await demo.load(services)
    await services.studies.delete((await services.studies.newest()).items[0].id)
    assert (await services.interviews.open(await demo.load(services))).interview.progress.answered == 0


def test_serve_prints_addresses_that_work(tmp_path, monkeypatch):
    monkeypatch.setenv("ASPIRA_DATA_DIR", str(tmp_path))
    for name in ("ASPIRA_DATABASE_URL", "ASPIRA_PUBLIC_URL"):
        monkeypatch.delenv(name, raising=False)
    command = [sys.executable, "-m", "service", "serve", "--demo", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = ""
            for line in server.stderr:
                said += line
                if "/docs" in line:
                    break
            _, link, pages, _ = re.findall(r"http://127\.0\.0\.1:\S+", said)
            with httpx2.Client(trust_env=False, follow_redirects=True, timeout=60) as client:
                assert "Demo: planning" in client.get(link).text
                assert client.get(f"{link.replace('/i/', '/v1/interviews/')}/result").json()["plan"]
                assert "Sign in" in client.get(pages).text
        finally:
            server.terminate()
        assert link.rpartition("/")[2] not in server.stderr.read()

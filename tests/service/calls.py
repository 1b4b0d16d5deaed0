"""What the tests of the API do again and again."""

import time
from copy import deepcopy


def problem(response, status):
    """The body, once it is known to be a problem document with this status."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    assert body["type"]
    assert body["title"]
    assert body["detail"]
    return body


def ok(response):
    assert response.is_success, response.text
    return response.json() if response.content else None


def blanked(study):
    """The study without its priors and likelihoods."""
    study = deepcopy(study)
    for goal in study["goals"].values():
        for utility in goal["beliefs"]["utilities"].values():
            del utility["prior"]
            utility["likelihood"] = dict.fromkeys(utility["likelihood"])
    return study


def store(client, study):
    """The stored study's address."""
    return f"/v1/studies/{ok(client.post('/v1/studies', json=study))['id']}"


def invite(client, address, person="sales"):
    """The interview's address."""
    return f"/v1/interviews/{ok(client.post(f'{address}/interviews', json={'person': person}))['token']}"


def put(client, interview, question, value):
    body = {"skip": True} if value is None else {"value": value}
    return client.put(f"{interview}/answers/{question['id']}", json=body)


def go_through(client, interview, respond, until=lambda question: False):
    state = ok(client.get(interview))
    while (question := state["question"]) and not until(question):
        state = ok(put(client, interview, question, respond(question)))
    return state


def believing(grow, save):
    """Answers the blanked `study`, with an even prior and these likelihoods."""

    def respond(question):
        if question["kind"] == "prior":
            return {"grow": 0.5, "save": 0.5}
        return {"grow": grow, "save": save}[question["utility"]] if question["kind"] == "likelihood" else None

    return respond


def aspiration(client, address):
    return ok(client.get(f"{address}/result"))["goals"]["sales"]["aspiration"]


def start(client, address, **order):
    """The address of a new job on the study."""
    response = client.post(f"{address}/jobs", json=order or None)
    assert response.status_code == 202, response.text
    assert response.headers["location"] == f"/v1/jobs/{response.json()['id']}"
    return response.headers["location"]


def eventually(look, patience=300):
    deadline = time.monotonic() + patience
    while not (found := look()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return found


def ended(client, job):
    return eventually(lambda: "finished" in (state := ok(client.get(job))) and state)


def stop_when(client, job, condition):
    """The job's state when it met the condition, and as it ended."""
    seen = eventually(lambda: condition(state := ok(client.get(job))) and state)
    response = client.post(f"{job}/stop")
    assert (response.status_code, response.json()["stopped"]) == (202, True)
    return seen, ended(client, job)


def change(client, act):
    """Act on the stored jobs, as a server would."""
    with client.app.state.services.database.writing() as tx:
        return act(tx.jobs)

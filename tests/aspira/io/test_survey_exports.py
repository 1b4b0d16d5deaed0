"""What survey tools export is read as the panel that answered, and written questions come back."""

import csv
import io
from datetime import datetime

import openpyxl
import pytest

import aspira
from aspira import StudyError
from aspira.io import read_answers
from aspira.study import build_study, reading_notices

BELIEFS = {
    "factors": {"orders": "Orders are rising"},
    "utilities": {"grow": {"level": 400, "label": "Open a branch"}, "save": {"level": 100}},
}
SALES = {"expr": "x", "sense": "max", "beliefs": BELIEFS}
SHOP = {"format": 2, "variables": {"x": {"max": 500}}, "goals": {"sales": SALES}}
WIDE = SHOP | {
    "goals": {
        "sales": SALES,
        "cost": {"expr": "x", "sense": "min", "quantiles": "ask"},
    }
}
WHEN = "2026-03-01 09:00:00"


def delimited(rows, separator=",", encoding="utf-8"):
    csv.writer(out := io.StringIO(), delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append([datetime(2026, 3, 1, 9) if each == WHEN else each for each in row])
    book.save(file := io.BytesIO())
    return file.getvalue()


def qualtrics_rows(asked, people):
    own = ["StartDate", "Status", "IPAddress", "Progress", "Finished", "ResponseId", "DistributionChannel"]
    words = ["Beginn", "Antworttyp", "IP-Adresse", "Stand", "Beendet", "Antwort-ID", "Kanal"]
    return [
        [*own, *(f"Q{k}_1" for k in range(len(asked)))],
        [*words, *(f"{text} - Slider" for text in asked)],
        ['{"ImportId":"QID"}'] * (len(own) + len(asked)),
        [WHEN, 1, "", 100, 1, "R_p", "preview", *people[0]],
        [WHEN, "Spam", "192.0.2.9", 100, 1, "R_s", "anonymous", *people[0]],
        *([WHEN, 0, "192.0.2.1", 100, 1, f"R_{k}", "anonymous", *one] for k, one in enumerate(people)),
    ]


def google(asked, people):
    return delimited([["Zeitstempel", *asked], *(["01.03.2026 09:00:00", *one] for one in people)], ";")


def microsoft(asked, people):
    header = ["ID", "Heure de début", "Heure de fin", "Adresse de messagerie", "Nom", *asked]
    return workbook([header, *([k, WHEN, WHEN, "anonymous", None, *one] for k, one in enumerate(people, 1))])


def surveymonkey(asked, people):
    own = ["Respondent ID", "Collector ID", "Start Date", "IP Address", "First Name", "Custom Data 1"]
    rows = (
        [9000001 + k, 77, "03/01/2026 09:00:00 AM", "192.0.2.1", "", "", *one] for k, one in enumerate(people)
    )
    return delimited([[*own, *asked], [""] * len(own) + ["Open-Ended Response"] * len(asked), *rows])


def limesurvey(asked, people):
    own = ["Antwort ID", "Datum Abgeschickt", "Letzte Seite", "Start-Sprache", "Startwert"]
    rows = ([3 * k, WHEN, 2, "de", 918273 * k, *one] for k, one in enumerate(people, 1))
    return delimited([[*own, *(f"G01Q{k}. {text}" for k, text in enumerate(asked))], *rows], ",", "utf-8-sig")


TOOLS = {
    "qualtrics csv": lambda *given: delimited(qualtrics_rows(*given)),
    "qualtrics tsv": lambda *given: delimited(qualtrics_rows(*given), "\t", "utf-16"),
    "qualtrics xlsx": lambda *given: workbook(row for k, row in enumerate(qualtrics_rows(*given)) if k != 2),
    **{tool.__name__: tool for tool in (google, microsoft, surveymonkey, limesurvey)},
}


def asked_of(document):
    rows = csv.DictReader(io.StringIO(aspira.survey_questions(document, "csv").decode("utf-8-sig")))
    return {row["Tag"]: row["Question"] for row in rows}


def read(text, document=SHOP):
    return read_answers(build_study(document), text.encode(), "a.csv")


def panel_of(study):
    return study.to_dict()["goals"]["sales"]["beliefs"]["panel"]


def chances(study):
    """Each person's priors and likelihoods, in one list."""
    return {
        person: [
            number
            for one in said["utilities"].values()
            for number in (one.get("prior"), *one.get("likelihood", {}).values())
            if number is not None
        ]
        for person, said in panel_of(study).items()
    }


def notices(study):
    return {notice.code: notice.message for notice in reading_notices(study)}


@pytest.fixture(scope="module")
def asked():
    return asked_of(WIDE)


@pytest.mark.parametrize("tool", TOOLS)
def test_written_questions_come_back_as_bayes_rule_has_it(asked, tool):
    said = {
        "name": ("", ""),
        "observed.orders": ("Yes", "Yes"),
        "grow.prior": (60, 1),
        "save.prior": (40, 99),
        "grow.orders": (80, 70),
        "save.orders": (1, 1),
        "confidence": (30, 10),
        "cost.5%": (10, 20),
        "cost.50%": (50, 60),
        "cost.95%": (90, 300),
        "sales.importance": (100, 1),
        "cost.importance": (50, 100),
    }
    assert list(asked) == list(said)
    data = TOOLS[tool](list(asked.values()), list(zip(*said.values(), strict=True)))
    study = read_answers(build_study(WIDE), data, "export")
    grow, save = 30 * 0.6 * 0.8 + 10 * 0.01 * 0.7, 30 * 0.4 * 0.01 + 10 * 0.99 * 0.01
    found = aspira.elicit(study.revised(draws=0))
    assert found.goals["sales"].aspiration == pytest.approx((400 * grow + 100 * save) / (grow + save))
    assert list(study.to_dict()["people"].values())[1] == {
        "importance": {"sales": 1, "cost": 100},
        "quantiles": {"cost": {"5%": 20, "50%": 60, "95%": 300}},
    }
    assert "ignored-columns" in {notice.code for notice in found.warnings}
    assert "unread-answers" not in notices(study)
    assert ("rows" in notices(study).get("survey-responses", "")) == tool.startswith("qualtrics")


def test_plain_text_has_the_same_questions(asked):
    assert aspira.survey_questions(WIDE).decode().strip().split("\n\n") == list(asked.values())
    assert "in how many is it true that “Orders are rising”?" in asked["grow.orders"]


@pytest.mark.parametrize("tool", ["qualtrics csv", "limesurvey"])
def test_awkward_names_each_come_back_to_their_own_place(tool):
    utilities = {name: {"level": 1 + k} for k, name in enumerate(["plan 1.5", "plan 1-5", "=<b>[x]", "a b"])}
    beliefs = {"factors": ["prior", "U.S. {up}"], "dependence": "dependent", "utilities": utilities}
    document = SHOP | {"goals": {"sales": SALES | {"beliefs": beliefs}}}
    questions = [text for tag, text in asked_of(document).items() if tag not in ("name", "confidence")]
    answers = ["no", "yes", 10, 20, 30, 40, *range(41, 53)]
    study = read_answers(build_study(document), TOOLS[tool](questions, [answers]), "export")
    (said,) = panel_of(study).values()
    assert said["observed"] == {"prior": False, "U.S. {up}": True}
    for k, name in enumerate(utilities):
        likelihoods = [(41 + 3 * k + j) / 100 for j in range(3)]
        keys = ["prior", "U.S. {up}", "U.S. {up} | prior"]
        assert said["utilities"][name] == {
            "prior": (k + 1) / 10,
            "likelihood": dict(zip(keys, likelihoods, strict=True)),
        }


def test_a_study_with_nothing_open_has_no_questions():
    with pytest.raises(StudyError, match="no open question"):
        aspira.survey_questions(SHOP | {"goals": {"sales": {"expr": "x", "sense": "max"}}})


@pytest.mark.parametrize(
    "header",
    [
        "Date,grow[prior],save[prior],grow[orders]",
        "Date,prior[grow]. Odds [Expand],prior[save]. Odds [Hold],groworders. How often?",
        "Date,Odds [prior] [Open a branch],Odds [prior] [save],Often? [If we grow [grow.orders]]",
        "Date,grow.prior_1,save.prior_1,grow.orders_1_TEXT\nStart Date,Odds,Odds,Often?",
        "Date,Q1_1,Q1_2,Q2_1\nStart Date,Odds [prior] - Open a branch,[prior] - save,If? [orders] - grow",
        "Date,Odds [prior],,Often? [grow.orders]\n,grow,save,Response",
        "Date,Odds,,\n,Expand [grow.prior],Hold [save.prior],grow - orders",
    ],
    ids=range(7),
)
def test_the_parts_of_a_question(header):
    assert [*chances(read(f"{header}\n{WHEN},60,40,80")).values()] == [[0.6, 0.8, 0.4]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("grow.orders\n60\n30\n1", [[0.6], [0.3], [0.01]]),
        ("grow.prior,save.prior\n99.5,0.5\n0,100", [[0.995, 0.005], [0, 1]]),
        ("grow.prior,save.prior,save.orders\n60,40,0.2", [[0.6, 0.4, 0.2]]),
        ("grow.prior,save.prior\n1,0", [[1, 0]]),
        ("grow.orders,save.orders\n80,1\n70,0", [[0.8, 0.01], [0.7, 0]]),
        ("grow.orders,save.orders\n0.8,1", [[0.8, 1]]),
        ("grow.orders,save.orders\n80,5", [[0.8, 0.05]]),
        ("grow.orders\n80\n0.5%", [[0.8], [0.005]]),
        ("Often (%) [grow.orders]\n1", [[0.01]]),
        ("Often (%) [grow.orders],Often (%) [save.orders]\n0.8,1", [[0.8, 1]]),
        ("grow.orders,Up by 5%? [save.orders]\n0.8,1", [[0.8, 1]]),
    ],
    ids=range(11),
)
def test_a_column_has_one_scale(text, expected):
    assert [*chances(read(text)).values()] == expected


@pytest.mark.parametrize(
    ("text", "cell", "says"),
    [
        ("grow.orders\n1\n0", "A2", "may mean 1% or 100%"),
        ("grow.prior,save.prior,grow.orders,save.orders\n60,40,0.8,1", "D2", "may mean"),
        ("grow.orders\n80\n0.7", "A3", "may mean 0.7% or 70%"),
        ("grow.prior,save.prior\n60,40\n0.3,0.7", "A3", "may mean"),
        ("(%) [grow.orders],(%) [save.orders]\n80,0.5", "B2", "may mean"),
        ("grow.orders\n7\n3", "A2", "rating"),
        ("grow.orders,From 1 to 5 [save.orders]\n80,4", "B2", "rating"),
        ("grow.orders\n80\n180", "A3", "not a probability"),
        ("grow.prior,Often? [grow.ordrs]\n0.5,", "B1", "Did you mean 'grow orders'"),
        ("grow.prior,grow.rival\n0.5,40", "B1", "names no question"),
        ("grow.prior,saveprir\n0.5,40", "B1", "names no question"),
        ("grow.prior,Confidense\n0.5,400", "B1", "names no question"),
        (f"Zeit,Ende,grow.prir,E-Mail,save.prior\n{WHEN},{WHEN},60,a@example.org,40", "C1", "no question"),
        ("grow.prior,Q7\n0.5,0.3", "B1", "holds probabilities"),
        ("grow.prior,How likely is a slump?\n0.5,30", "B1", "holds probabilities"),
        (f"Date,grow.prior\nStart,Odds [save.prior]\n{WHEN},0.5", "B1", "one tag"),
        (f"Date,Name,grow.prior\n{WHEN},legal,0.5\n{WHEN},Legal,0.6", "B3", "answered already"),
        (f"Date,Name,grow.prior\n,legal,high\n{WHEN},works,0.6", "C2", "not a number"),
    ],
    ids=range(18),
)
def test_what_is_unclear_is_refused_by_its_cell(text, cell, says):
    with pytest.raises(StudyError, match=says) as caught:
        read(text)
    assert caught.value.faults[0].place == f"a.csv, {cell}"


def test_other_columns_are_listed_and_other_answers_apart():
    said = notices(read(f"Horodateur,Team,grow.orders,Age,Dauer (Sek.),// x\n{WHEN},north,80,34,95,0.1"))
    assert said["ignored-columns"].endswith(": 'Horodateur', 'Team', 'Dauer (Sek.)'.")
    assert ": 'Age'." in said["unread-answers"]


def test_an_address_does_not_set_the_decimal_mark():
    with pytest.raises(StudyError, match="may mean"):
        read("IP;cost.5%;cost.95%\n192.168.100.200;1.250;2.500", WIDE)


def test_unfinished_responses_count_where_they_are_coherent():
    study = read(
        "submitdate,Name,grow.prior,save.prior,grow.orders,cost.5%,cost.95%,sales.importance,cost.importance\n"
        f"{WHEN},legal,60,40,80,1,9,100,50\n,works,50,20,70,3,,100,\n,legal,10,,,,,,\n,,N/A,,,,,,",
        WIDE,
    )
    assert chances(study) == {"legal": [0.6, 0.8, 0.4], "works": [0.7]}
    assert list(study.people) == ["legal"]
    message = notices(study)["survey-responses"]
    assert message.count("are left out: row 3.") == 3
    assert "finished one are left out: row 4." in message
    assert "no answers are left out: row 5." in message


def test_responses_are_never_merged():
    text = f"ID,Start time,Email,grow.orders\n1,{WHEN},anonymous,80\n2,{WHEN},anonymous,70"
    twice = read_answers(read(text), text.encode(), "b.csv")
    assert list(panel_of(twice)) == ["1", "2", "1 (2)", "2 (2)"]
    text = "First Name,Last Name,Email,grow.orders\nshift,lead,a@example.org,80\nshift,lead,b@example.org,70"
    assert list(panel_of(read(text))) == ["shift lead (a@example.org)", "shift lead (b@example.org)"]


def test_anonymous_in_any_language_is_nobody_s_address():
    text = f"ID,Alkamisaika,Email,grow.orders\n1,{WHEN},nimetön,80\n2,{WHEN},nimetön,70"
    assert chances(read(text)) == {"1": [0.8], "2": [0.7]}


def test_the_older_layout_of_qualtrics():
    study = read(
        "V1,V2,V3,V4,V5,Q1,Q2,\nResponseID,ResponseSet,Name,Status,StartDate,[grow.orders],[save.orders],\n"
        f"R_a,Default,Anonymous,0,{WHEN},80,-99,\nR_b,Default,Anonymous,1,{WHEN},70,20,"
    )
    assert chances(study) == {"R_a": [0.8]}


def test_two_scales_in_one_file_are_pointed_out():
    message = notices(read("grow.orders,save.orders\n80,0.5"))["mixed-scales"]
    assert "to 100 (grow.orders), and others from 0 to 1 (save.orders)" in message


@pytest.mark.parametrize("version", [1, 2])
def test_tags_tell_a_goal_s_stances_from_the_study_s(version):
    shared = {"factors": ["orders"], "utilities": {"grow": {}, "save": {}}}
    cost = {"expr": "x", "sense": "min", "by_stance": {"grow": 50, "save": 20}}
    document = SHOP | {"format": version, "beliefs": shared, "goals": {"sales": SALES, "net cost": cost}}
    asked = asked_of(document)
    said = {
        "sales.grow.prior": 60,
        "sales.save.prior": 40,
        "beliefs.grow.prior": 30,
        "beliefs.save.prior": 70,
    }
    said |= {"sales.importance": 100, "net cost.importance": 20}
    study = read_answers(
        build_study(document), google([asked[tag] for tag in said], [said.values()]), "a.csv"
    )
    assert chances(study) == {"row 2": [0.6, 0.4]}
    assert study.beliefs.panel["row 2"].utilities["grow"].prior == 0.3
    assert study.people["row 2"].importance == {"sales": 100, "net cost": 20}
    assert ("observed.orders" in asked) == (version == 2)

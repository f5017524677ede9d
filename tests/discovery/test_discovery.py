import pytest

from marie.discovery.discovery import discover
from marie.discovery.survey import Survey
from marie.words.lexicon import shipped

COLLECTION = [
    "The aircraft model stands in the wind tunnel",
    "A worker checks the exhaust nozzle",
    "An aerodynamic fairing covers the strut",
    "The gardener waters a ground effect machine",
    "Workers wax the floor, and melted water runs off",
]


def found(*texts):
    return {str(each.definition): each.sure for each in discover(Survey([*COLLECTION, *texts]), shipped())}


@pytest.mark.parametrize(
    ("text", "statement"),
    [
        ("Cab of the Zonal Motion Rig (ZMR)", "ZMR: short for Zonal Motion Rig"),
        ("Cab of the ZMR (Zonal Motion Rig)", "ZMR: short for Zonal Motion Rig"),
        ("Staff of the Office of Zinc Supply (OZS)", "OZS: short for Office of Zinc Supply"),
        ("Inside the zonal payload bay (ZPLB)", "ZPLB: short for zonal payload bay"),
        ("A new aerodyn. fairing", "aerodyn, aerodyn.: short for aerodynamic"),
        ("Inside the exhaust nzzl", "nzzl: short for nozzle"),
        ("Old aircarft on a field", "aircarft: misspelling of aircraft"),
        ("Aircarft on a field", "aircarft: misspelling of aircraft"),
        ("A stuffed alligaotr", "alligaotr: misspelling of alligator"),
        ("Tests of ground evfect", "evfect: misspelling of effect"),
        ("A new exhaustnozzle", "exhaustnozzle: misspelling of exhaust nozzle"),
    ],
)
def test_sure_findings(text, statement):
    assert found(text) == {statement: True}


@pytest.mark.parametrize(
    ("texts", "statement"),
    [
        (["The Crew Altitude Trainer (CAT)"], "CAT: short for Crew Altitude Trainer"),
        (["Zonal Motion Rig (ZMR)", "Zinc Mine Road (ZMR)"], "ZMR: short for Zinc Mine Road"),
        (["Zonal Energy Beam (ZEB)", "Portrait of Zeb"], "ZEB: short for Zonal Energy Beam"),
        (["The Exhaust Nozzzle Works"], "Nozzzle: misspelling of nozzle"),
        (["a mobel on a table"], "mobel: misspelling of model"),
    ],
)
def test_doubtful_findings(texts, statement):
    assert found(*texts) == {statement: False}


@pytest.mark.parametrize(
    "text",
    [
        "Portrait of Mr. Gardenar",
        "Gardenar Brown waters the lawn",
        "The NZZL team, and the NZZL office",
        "Part aircarft-7 of model2",
        "See www.aircarft.example for more",
        "A waxer and some remelted ice",
        "A Zonal Motion Rig (QRS)",
        "The National Aeronautics and Space Administration (NASA)",
    ],
)
def test_names_codes_and_coinages_are_left_alone(text):
    assert found(text) == {}


def test_earlier_captions_count_as_vocabulary():
    survey = Survey(["a propellr on a stand"], lambda initial: {"propeller": 9} if initial == "p" else {})
    assert [(each.definition.targets, each.sure) for each in discover(survey, shipped())] == [
        (("propeller",), True)
    ]


def test_the_order_of_captions_does_not_matter():
    texts = ["Old aircarft", "Zonal Motion Rig (ZMR)", "Zinc Mine Road (ZMR)", "a mobel", *COLLECTION]
    forward, backward = (discover(Survey(order), shipped()) for order in (texts, texts[::-1]))
    assert forward == backward != []


def test_an_ending_spelled_by_ear_is_no_coinage():
    texts = ["a tracter in a field", "a tractor in a barn", "a red tractor"]
    assert found(*texts) == {"tracter: misspelling of tractor": True}

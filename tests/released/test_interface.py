from tests.released import interface


def test_nothing_that_was_released_is_gone_and_nothing_is_public_by_accident():
    now, recorded = interface.facts(), interface.recorded()
    assert sorted(recorded - now) == [], "Programs rely on these."
    assert sorted(now - recorded) == [], (
        "If these are to be kept for good: python -m tests.released.interface"
    )

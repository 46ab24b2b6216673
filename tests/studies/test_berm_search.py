import math

from hypothesis import given, settings
from hypothesis import strategies as st

from talud.studies.berm.search import first_to_meet


def searched(margin, last=100, **options):
    tried = []
    found = first_to_meet(lambda step: tried.append(step) or margin(step), last, **options)
    return found, tried


@settings(max_examples=200)
@given(st.lists(st.floats(-3, 1) | st.just(math.inf), min_size=1, max_size=101), st.integers(0, 60))
def test_whatever_the_margins_the_answer_meets_and_no_shorter_trial_does(margins, guess):
    found, tried = searched(margins.__getitem__, len(margins) - 1, guess=guess, jump=guess // 2)
    assert len(tried) == len(set(tried))
    if found is None:
        assert len(margins) - 1 in tried
        assert all(margins[step] < 0 for step in tried)
    else:
        assert margins[found] >= 0
        assert found == 0 or found - 1 in tried
        assert all(margins[step] < 0 for step in tried if step < found)


@given(st.integers(1, 40), st.floats(0.6, 1.5))
def test_a_smooth_margin_takes_few_trials(root, power):
    found, tried = searched(lambda step: step**power - (root - 0.5) ** power)
    assert found == root
    assert len(tried) <= 8


def test_a_berm_that_stops_short_of_the_ditch_is_not_passed_over():
    def margin(step):
        return step - 6.5 if step <= 7 else step - 40

    assert searched(margin, jump=7)[0] == 7
    assert searched(margin)[0] == 40

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pensionrisk import annuity


@given(st.floats(-0.2, 0.5), st.integers(0, 60), st.booleans())
def test_certain_is_the_sum_of_its_payments(rate, years, due):
    dates = np.arange(years) + (0 if due else 1)
    assert annuity.certain(rate, years, due=due) == pytest.approx(np.sum((1 + rate) ** -dates))


def test_certain_broadcasts_and_holds_at_zero_interest():
    values = annuity.certain([[0], [0.05]], [1, 20])
    assert values == pytest.approx(np.array([[1, 20], [1 / 1.05, 12.46221]]))


@pytest.mark.parametrize(
    ("arguments", "name"),
    [((5, 20), "rate"), ((np.nan, 20), "rate"), (("0.05", 1), "rate"), ((0.05, -1), "years")],
)
def test_bad_input_is_named(arguments, name):
    with pytest.raises(ValueError, match=name):
        annuity.certain(*arguments)

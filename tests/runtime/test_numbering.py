"""Numbering on two threads gives what one would."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polyrel._runtime import numbering, words


@given(
    size=st.sampled_from([8, 16, 128]),
    shifts=st.lists(st.tuples(st.integers(0, 5), st.integers(0, 60)), max_size=200),
)
def test_halves_are_numbered_by_first_appearance(size, shifts):
    keys = [value << (shift * size // 8) for value, shift in shifts]
    distinct = list(dict.fromkeys(keys))
    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(numbering, "share_count", lambda work: 2)
        numbers, found = numbering.number_distinct(words.pack(keys, size))
    assert numbers.tolist() == [distinct.index(key) for key in keys]
    assert np.array_equal(found, words.pack(distinct, size))


def test_a_level_large_enough_to_be_shared():
    keys = np.random.default_rng(0).integers(0, 200_000, 400_001, np.uint64)
    distinct = list(dict.fromkeys(keys.tolist()))
    numbers, found = numbering.number_distinct(keys.copy().view(words.dtype(8)))
    assert found.view(np.uint64).tolist() == distinct
    assert np.array_equal(found.view(np.uint64)[numbers], keys)

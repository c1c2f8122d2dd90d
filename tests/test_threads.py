import time

import pytest

from riskproj.threads import in_threads


def test_results_keep_their_order_though_the_first_ends_last():
    def work(item):
        time.sleep(0.05 if item == 0 else 0)
        return item * item

    assert list(in_threads(work, range(5), threads=3)) == [0, 1, 4, 9, 16]


def test_an_error_cancels_what_has_not_begun():
    begun = []

    def work(item):
        begun.append(item)
        if item == 0:
            raise ValueError("the first fails")
        time.sleep(0.05)

    with pytest.raises(ValueError, match="the first fails"):
        list(in_threads(work, range(1000), threads=2))
    assert len(begun) < 1000

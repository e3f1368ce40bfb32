import time

import pytest

from tracer.variants.workers import Workers


def plus(context, job):
    return context + 100 // job


def stamp(_, job):
    time.sleep(job)
    return time.monotonic()


@pytest.mark.parametrize("jobs", [1, 2])
def test_later_jobs_keep_their_results_and_errors_apart_from_a_map(jobs):
    with Workers(int, jobs) as workers:
        waiting = [workers.later(plus, job) for job in (1, 0, 4)]
        assert list(workers.map(plus, range(1, 20))) == [100 // k for k in range(1, 20)]
        assert (waiting[2](), waiting[0]()) == (25, 100)
        with pytest.raises(ZeroDivisionError):
            waiting[1]()


def test_a_map_goes_first_and_is_not_charged_for_later_jobs():
    with Workers(int, 2) as workers:
        waiting = [workers.later(stamp, 0.02) for _ in range(4)]
        first = min(workers.map(stamp, [0] * 8))
        assert all(first < each() for each in waiting)
        assert workers.seconds_lent >= 4 * 0.02 / 2

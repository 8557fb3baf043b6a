from threadpoolctl import threadpool_info, threadpool_limits

from fishlimits.core.threads import one_thread


def threads():
    return {each["num_threads"] for each in threadpool_info()}


def test_the_limit_outlasts_its_first_holder_and_ends_with_its_last():
    """As when two threads' work overlaps."""
    with threadpool_limits(2):
        before, first, second = threads(), one_thread(), one_thread()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert threads() == {1}
        assert threads() == before

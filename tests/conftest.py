import signal

import pytest


@pytest.fixture(scope="session", autouse=True)
def _ctrl_c_is_heard():
    """A shell starts a background job with Ctrl-C ignored. The tests that send it would then wait in vain."""
    signal.signal(signal.SIGINT, signal.default_int_handler)

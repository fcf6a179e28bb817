import pytest

from crewgraph import learn


@pytest.fixture(scope="session")
def nodes():
    return list(learn.branch_and_price())


@pytest.fixture(scope="session")
def rounds():
    return list(learn.rounds())

import pytest

from .running import serving


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running

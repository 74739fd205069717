import pytest

from ctreview.core.errors import collect_warnings


@pytest.fixture
def notes():
    """What the readers warn of. In a test without this fixture, any warning is an error."""
    with collect_warnings() as collected:
        yield collected

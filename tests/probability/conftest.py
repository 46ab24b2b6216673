import pytest

from talud.probability import Normal, RandomVector


@pytest.fixture(scope="session")
def standard():
    """Builds a vector of independent standard normals, named u0, u1 and so on."""
    return lambda count: RandomVector({f"u{i}": Normal(0, 1) for i in range(count)})

import os

import pytest

from tests.excel.office import bridge


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if item.get_closest_marker("libreoffice") and (reason := bridge.missing()):
        if os.environ.get("CI"):
            pytest.fail(f"CI must not skip this test, but {reason}", pytrace=False)
        pytest.skip(reason)

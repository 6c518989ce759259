import pytest
from pyopenvba import ExcelFile

from xlprocure.excel.commands import addin_build


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlprocure.xlam"
    addin_build(path)
    return path


@pytest.fixture(scope="session")
def modules(addin):
    with ExcelFile(addin) as built:
        return {name: built.get_module(name).replace("\r\n", "\n") for name in built.module_names()}

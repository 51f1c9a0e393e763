import tempfile

import pytest


def pytest_configure(config):
    # Most runs here are too short for a THD, and say so.
    config.addinivalue_line("filterwarnings", "ignore::sphere_mpc.SphereMpcWarning")


@pytest.fixture(autouse=True)
def temp(tmp_path, monkeypatch):
    """Every test works in an empty folder, and must leave the temporary one empty."""
    here, temp = tmp_path / "here", tmp_path / "temp µ"
    here.mkdir()
    temp.mkdir()
    monkeypatch.chdir(here)
    monkeypatch.setenv("TMPDIR", str(temp))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield temp
    assert list(temp.iterdir()) == []

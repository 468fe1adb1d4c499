import subprocess

import platformdirs
import pytest

from sunledger.dashboards import asset_files
from sunledger.errors import SunledgerError


@pytest.fixture
def made(monkeypatch, tmp_path):
    """Stands in for the slow child process, and lists its calls. The cache is `tmp_path / "cache"`."""
    calls = []

    def run(command, **options):
        calls.append(command)
        return subprocess.CompletedProcess(command, 0, b"script", b"")

    monkeypatch.setattr(subprocess, "run", run)
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda name: tmp_path / "cache")
    return calls


def bundle():
    return {output.path: output.content for output in asset_files({})}["_assets/vega.js"]


def test_the_bundle_is_made_once_and_again_if_its_cache_is_damaged(made, tmp_path):
    assert (bundle(), bundle(), len(made)) == (b"script", b"script", 1)
    (cached,) = (tmp_path / "cache").iterdir()
    cached.write_bytes(cached.read_bytes()[:-1])
    assert (bundle(), len(made)) == (b"script", 2)


def test_a_cache_that_cannot_be_written_is_done_without(made, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert bundle() == b"script"


def test_published_assets_are_kept(made):
    keys = {output.path: output.key for output in asset_files({})}
    assert [output.content for output in asset_files(keys)] == [None] * len(keys)


def test_a_broken_chart_library_is_named(made, monkeypatch):
    failed = subprocess.CompletedProcess([], 1, b"", b"Traceback\nImportError: no")
    monkeypatch.setattr(subprocess, "run", lambda *args, **options: failed)
    with pytest.raises(SunledgerError, match=r"ImportError: no.*Reinstall vl-convert-python"):
        bundle()

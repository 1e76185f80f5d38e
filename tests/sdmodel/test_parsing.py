from sdmodel import parsing
from sdmodel.model import BUNDLED_MODEL

parse, CONTENT = parsing.parse.__wrapped__, BUNDLED_MODEL.read_bytes()


def test_a_parse_is_kept_by_content_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("CORDILLERA_CACHE", str(tmp_path))
    fresh = parse(BUNDLED_MODEL, CONTENT)
    (kept,) = tmp_path.iterdir()
    elsewhere = parse(tmp_path / "absent.mdl", CONTENT)
    assert elsewhere.original_path.name == "absent.mdl"
    assert repr(elsewhere.sections) == repr(fresh.sections)
    kept.write_bytes(kept.read_bytes()[:500])
    assert repr(parse(BUNDLED_MODEL, CONTENT)) == repr(fresh) and kept.stat().st_size > 500


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("CORDILLERA_CACHE", str(tmp_path / "file" / "cache"))
    assert parse(BUNDLED_MODEL, CONTENT).original_path == BUNDLED_MODEL

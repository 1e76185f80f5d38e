import signal
from pathlib import Path

import pytest

from cordillera import InputError
from cordillera.output.atomic import staged


def write(out, files, **options):
    with staged(out, **options) as folder:
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)


def read(out):
    files = (path for path in out.rglob("[!.]*") if path.is_file())
    return {path.relative_to(out).as_posix(): path.read_text() for path in files}


def test_a_new_result_replaces_the_old_one_and_spares_the_users_files(tmp_path):
    write(tmp_path, {"a.csv": "old", "figures/b.png": "old"})
    (tmp_path / "notes.txt").write_text("mine")
    write(tmp_path, {"a.csv": "new"})
    assert read(tmp_path) == {"a.csv": "new", "notes.txt": "mine"}
    assert not (tmp_path / "figures").exists()


def test_an_editable_file_is_the_users_from_then_on(tmp_path):
    write(tmp_path, {"zones.csv": "study"}, editable=True)
    with pytest.raises(InputError, match=r"zones\.csv is already there"):
        write(tmp_path, {"zones.csv": "result"})
    assert read(tmp_path) == {"zones.csv": "study"}


def test_a_file_that_is_open_elsewhere_undoes_the_whole_move(tmp_path, monkeypatch):
    write(tmp_path, {"a.csv": "old", "b.csv": "old"})
    move = Path.replace

    def locked(source, target):
        if source.parts[-2:] == ("new", "b.csv"):
            raise PermissionError("in use")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="earlier results are unchanged"):
        write(tmp_path, {"a.csv": "new", "b.csv": "new"})
    assert read(tmp_path) == {"a.csv": "old", "b.csv": "old"}


def test_ctrl_c_waits_until_all_files_have_moved(tmp_path, monkeypatch):
    write(tmp_path, {"a.csv": "old", "b.csv": "old"})
    move = Path.replace

    def interrupted(source, target):
        signal.raise_signal(signal.SIGINT)
        return move(source, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, {"a.csv": "new", "b.csv": "new"})
    assert read(tmp_path) == {"a.csv": "new", "b.csv": "new"}

import os

from filelock import FileLock

from lifetab.temporary import PREFIX, sweep


def test_only_the_folders_of_dead_processes_are_swept(tmp_path):
    names = [f"{PREFIX}dead", f"{PREFIX}living", f"{PREFIX}starting", "someone-elses"]
    for name in names:
        (tmp_path / name).mkdir()
        (tmp_path / name / "lock").touch()
    with FileLock(tmp_path / f"{PREFIX}living/lock"):
        for name in set(names) - {f"{PREFIX}starting"}:
            os.utime(tmp_path / name / "lock", (0, 0))
        sweep(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == names[1:]

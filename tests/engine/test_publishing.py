"""Publishing, on two small tables whose rows say which build they are from."""

import multiprocessing
import os
import sys
from pathlib import Path

import duckdb
import pytest

from lifetab.engine.publishing import Mart, Output
from lifetab.errors import LifetabError
from lifetab.plugin import claim_working_file
from lifetab.published import FORMAT_VERSION, open_published
from tests.support import posix_only

MARTS = [Mart("build_info"), Mart("numbers", "It's a mart.", {"n": "It's a column."}, ["n"])]
PROCESSES = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
multiprocessing.set_forkserver_preload([__name__])


def publish(folder, build, rows=3, format_version=FORMAT_VERSION):
    with duckdb.connect() as connection:
        connection.execute(
            f"create table build_info as select {build} as build, {format_version} format_version;"
            f"create table numbers as select {build} as build, hash(range) as n from range({rows})"
        )
        output = Output(folder)
        output.claim()
        try:
            output.publish(connection, MARTS)
        finally:
            output.release()


def current_build(folder):
    """The build that the output holds. Database and Parquet files must all agree."""
    tables = [mart.name for mart in MARTS]
    tables += [f"'{folder}/parquet/{name}.parquet'" for name in tables]
    with open_published(folder) as connection:
        [(build,)] = connection.sql(
            " union ".join(f"select build from {t}" for t in tables)
        ).fetchall()
    return build


def build_folders(folder):
    return list(folder.glob(".lifetab/build-*"))


def in_a_process(function, *arguments):
    process = PROCESSES.Process(target=function, args=arguments)
    process.start()
    process.join()
    return process.exitcode


def test_a_build_replaces_the_last_and_clears_it_away(tmp_path):
    publish(tmp_path, 1)
    publish(tmp_path, 2)
    assert current_build(tmp_path) == 2
    assert not any(path.is_symlink() for path in tmp_path.rglob("*"))
    assert [path.name for path in tmp_path.glob(".lifetab/*")] in ([], ["lock"])
    files = [tmp_path / "lifetab.duckdb", *tmp_path.glob("parquet/*")]
    assert [path.stat().st_mode & 0o222 for path in files] == [0, 0, 0]


@posix_only
def test_the_links_of_an_earlier_release_open_and_are_built_over(tmp_path):
    publish(tmp_path / ".lifetab/build-old", 1)
    (tmp_path / ".lifetab/current").symlink_to("build-old")
    for name in ("lifetab.duckdb", "parquet"):
        (tmp_path / name).symlink_to(f".lifetab/current/{name}")
    assert in_a_process(publish_on_a_small_disk, tmp_path, 1_000) == 0
    assert current_build(tmp_path) == 1
    publish(tmp_path, 2)
    assert current_build(tmp_path) == 2
    assert not build_folders(tmp_path)


def test_the_database_keeps_comments_and_an_old_storage_format(tmp_path):
    folder = tmp_path / "O'Brien's [tables] é"
    publish(folder, 1)
    with open_published(folder) as marts:
        comments = marts.sql(
            "select comment from duckdb_tables() where table_name = 'numbers' union all "
            "select comment from duckdb_columns() where column_name = 'n'"
        )
        assert comments.fetchall() == [("It's a mart.",), ("It's a column.",)]
    # The header holds a checksum, "DUCK", then the storage version: 64 is what DuckDB 1.1 reads.
    header = (folder / "lifetab.duckdb").read_bytes()[8:20]
    assert header == b"DUCK" + (64).to_bytes(8, "little")


@posix_only
def test_an_open_reader_neither_blocks_a_build_nor_sees_it(tmp_path):
    publish(tmp_path, 1)
    with open_published(tmp_path) as reader:
        assert in_a_process(publish, tmp_path, 2) == 0
        assert reader.sql("select distinct build from numbers").fetchall() == [(1,)]
        assert current_build(tmp_path) == 2


@pytest.mark.parametrize("name", ["lifetab.duckdb", "parquet"])
def test_a_file_that_is_held_open_leaves_the_last_build(tmp_path, monkeypatch, name):
    """Windows will not replace an open file, nor rename the folder that it is in."""

    def refusing(move):
        def moved(source, target):
            if tmp_path / name in (source, target):
                raise PermissionError(13, "Access is denied", str(target))
            return move(source, target)

        return moved

    publish(tmp_path, 1)
    for method in ("rename", "replace"):
        monkeypatch.setattr(Path, method, refusing(getattr(Path, method)))
    with pytest.raises(LifetabError, match="none of its files is open"):
        publish(tmp_path, 2)
    assert current_build(tmp_path) == 1


def test_a_second_build_is_refused_while_the_first_holds_the_output(tmp_path):
    first = Output(tmp_path)
    first.claim()
    with pytest.raises(LifetabError, match="Another build is writing to"):
        publish(tmp_path, 2)
    first.release()
    publish(tmp_path, 2)
    assert current_build(tmp_path) == 2


def publish_until_killed(folder, steps):
    """Die just before the given step, counting every call that changes the file system."""
    changes = {"os.mkdir", "os.chmod", "os.symlink", "os.rename", "os.remove", "os.rmdir"}

    def count(event, _):
        nonlocal steps
        if event in changes and (steps := steps - 1) < 0:
            os._exit(9)

    sys.addaudithook(count)
    publish(folder, 2)


def test_a_kill_at_any_step_of_publishing_leaves_one_whole_build(tmp_path):
    survivors = []
    publish(tmp_path, 1)
    while in_a_process(publish_until_killed, tmp_path, len(survivors)) != 0:
        if not (tmp_path / "parquet").exists():
            # The database is whole, and the next build begins by giving it its Parquet files.
            open_published(tmp_path).close()
            output = Output(tmp_path)
            output.claim()
            output.release()
        survivors.append(current_build(tmp_path))
        publish(tmp_path, 1)
        assert not build_folders(tmp_path)
        assert len(survivors) < 100
    assert survivors == sorted(survivors)
    assert set(survivors) == {1, 2}


def publish_on_a_small_disk(folder, size):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
    with pytest.raises(LifetabError, match="Check that the disk has room"):
        publish(folder, 2, rows=300_000)


@posix_only
@pytest.mark.parametrize("size", [1_000, 1_000_000])
def test_a_full_disk_leaves_the_last_build_and_no_debris(tmp_path, size):
    publish(tmp_path, 1)
    assert in_a_process(publish_on_a_small_disk, tmp_path, size) == 0
    assert current_build(tmp_path) == 1
    assert not build_folders(tmp_path)


def test_a_users_own_parquet_folder_is_never_replaced(tmp_path):
    (tmp_path / "parquet").mkdir()
    (tmp_path / "parquet/mine.parquet").write_text("mine")
    with pytest.raises(LifetabError, match="was not written by lifetab"):
        publish(tmp_path, 1)
    assert (tmp_path / "parquet/mine.parquet").read_text() == "mine"


def test_only_a_published_database_of_this_format_is_opened(tmp_path):
    with pytest.raises(LifetabError, match=r"does not exist\. Run `lifetab build"):
        open_published(tmp_path)
    (tmp_path / "lifetab.duckdb").write_text("not a database")
    with pytest.raises(LifetabError, match="cannot be read as a lifetab database"):
        open_published(tmp_path)
    publish(tmp_path, 1, format_version=99)
    with pytest.raises(LifetabError, match="has format version 99"):
        open_published(tmp_path)


def claim_a_spare(path):
    claimed, _lock = claim_working_file(path)
    assert claimed == path.parent / "work-2" / path.name


def test_a_build_never_takes_anothers_working_file_or_deletes_one(tmp_path):
    path = tmp_path / "work.duckdb"
    duckdb.connect(path).execute("create table mine as select 1").close()
    content = path.read_bytes()
    claimed, _lock = claim_working_file(path)
    assert claimed == path
    assert in_a_process(claim_a_spare, path) == 0
    assert path.read_bytes() == content


def test_a_working_file_that_is_no_database_is_left_alone(tmp_path):
    path = tmp_path / "work.duckdb"
    path.write_text("notes")
    claim_a_spare(path)
    assert path.read_text() == "notes"


@pytest.mark.parametrize("table", ["mine", "build_info"])
def test_a_database_of_the_users_in_the_output_folder_is_not_replaced(tmp_path, table):
    duckdb.connect(tmp_path / "lifetab.duckdb").execute(f"create table {table} as select 1").close()
    with pytest.raises(LifetabError, match=r"lifetab\.duckdb was not written by lifetab"):
        publish(tmp_path, 1)


@pytest.mark.parametrize("rows", [0, 5_000])
def test_a_mart_is_published_in_the_order_of_its_keys(tmp_path, rows):
    expected = [(key, n) for i, key in enumerate([*"abcdefg", None]) for n in range(i, rows, 8)]
    with duckdb.connect() as connection:
        connection.execute(
            f"create table build_info as select {FORMAT_VERSION} as format_version;"
            "create table numbers as select nullif(chr(97 + range::int % 8), 'h') as key, "
            f"range as n from range({rows}) order by hash(range)"
        )
        output = Output(tmp_path)
        output.claim()
        output.publish(connection, [Mart("build_info"), Mart("numbers", order=["key", "n"])])
        output.release()
    with open_published(tmp_path) as marts:
        for table in ("numbers", f"'{tmp_path}/parquet/numbers.parquet'"):
            assert marts.sql(f"from {table}").fetchall() == expected

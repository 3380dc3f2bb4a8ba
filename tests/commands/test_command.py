"""What a command says when it is cut short."""

import gzip
import os
import signal
import threading

import duckdb

from lifetab import cli
from lifetab.commands import check
from tests.support import lifetab, posix_only


def test_an_interrupted_query_is_reported_plainly(monkeypatch, capsys):
    def endless(_):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        duckdb.connect().execute("select sum(hash(range)) from range(400_000_000)")

    monkeypatch.setattr(check, "run", endless)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert cli.main(["check", "in"]) == 130
    finally:
        signal.signal(signal.SIGINT, before)
    assert capsys.readouterr().err == "Interrupted.\n"


@posix_only
def test_a_full_temporary_folder_is_not_blamed_on_the_input(tmp_path):
    import resource

    (tmp_path / "counts.csv.gz").write_bytes(gzip.compress(b"year,area,deaths\n" * 200_000))
    result = lifetab(
        "check", tmp_path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, [10**6] * 2)
    )
    assert result.returncode == 1
    assert "lifetab-run-" in result.stderr
    assert "cannot be written (File too large). Make room" in result.stderr


def test_any_name_is_printed_to_a_file_whatever_the_code_page(tmp_path):
    (tmp_path / "Hawai\u02bbi.csv").write_text("year,area,deaths\n2020,HI,-1\n")
    result = lifetab("check", tmp_path, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Hawai\u02bbi.csv, line 2" in result.stdout and not result.stderr

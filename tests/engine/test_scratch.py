"""Unpublished builds, which run two models at a time."""

import signal
import threading

import duckdb
import pytest

from lifetab import scratch
from tests.support import posix_only

ENDLESS = "select sum(hash(range)) from range(400_000_000_000)"
UNRELATED = ["stg_areas", "stg_files"]


@pytest.fixture
def connection():
    with scratch.connect() as connection:
        yield connection


def test_a_model_that_fails_is_named(connection):
    with pytest.raises(duckdb.CatalogException) as raised:
        scratch.complete(connection, "stg_areas")
    assert raised.value.__notes__ == ["in model stg_areas"]


@posix_only
def test_an_interrupt_stops_both_models(connection, monkeypatch):
    started = threading.Barrier(2, threading.Timer(0.3, _interrupt_main_thread).start)
    stopped = []

    def endless(cursor, name):
        started.wait(10)
        with pytest.raises(duckdb.InterruptException):
            cursor.execute(ENDLESS).fetchall()
        stopped.append(name)

    monkeypatch.setattr(scratch, "run_model", endless)
    monkeypatch.setattr(scratch, "build_order", lambda select: select)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            scratch.complete(connection, UNRELATED)
    finally:
        signal.signal(signal.SIGINT, before)
    assert sorted(stopped) == UNRELATED


def _interrupt_main_thread():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

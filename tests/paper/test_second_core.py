"""A job gives the same result, warnings and errors wherever it is done."""

import os
import sys
from functools import partial

import pytest

import shs_symbolic as shs
from shs_symbolic.paper import second_core
from shs_symbolic.states.domain import warn


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(second_core, "_cores", lambda: 2)


def test_results_and_warnings_come_in_order_from_another_process():
    with second_core.started(
        os.getpid, partial(print, "noise"), partial(warn, "take care"), partial(pow, 2, 5)
    ) as done:
        assert next(done) != os.getpid() and next(done) is None
        with pytest.warns(shs.ShsWarning, match="take care"):
            next(done)
        assert list(done) == [32]


def test_an_error_is_raised_here():
    with second_core.started(partial(shs.route, "nowhere")) as done, pytest.raises(shs.InputError, match="nowhere"):
        next(done)


def test_without_a_second_process_the_jobs_are_done_here(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    with second_core.started(os.getpid, os.getpid) as done:
        assert list(done) == [os.getpid()] * 2

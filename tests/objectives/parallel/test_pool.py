import os
import sys

import pytest

from ptsopt.objectives.parallel.interpreter import Interpreter, Lost
from ptsopt.objectives.parallel.pool import Pool, pool_for


def test_an_interpreter_is_another_process_and_tells_why_it_ended():
    interpreter = Interpreter()
    assert interpreter.call(os.getpid) != os.getpid()
    assert interpreter.call(print, "a stray line") is None
    with pytest.raises(Lost, match="invalid literal"):
        interpreter.call(int, "one")


def test_a_pool_goes_on_without_a_process_that_is_lost():
    pool, interpreter = Pool(), Interpreter()
    pool.welcome(interpreter)
    assert len({pool.call(os.getpid) for _ in range(4)}) == 2
    interpreter.close()
    assert {pool.call(os.getpid) for _ in range(4)} == {os.getpid()}


def test_a_pool_works_alone_where_no_process_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pool_for(2) as pool:
        assert pool.call(os.getpid) == os.getpid()

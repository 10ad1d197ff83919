import os
import sys

import pytest

from ptsopt.objectives.crew import Crew, crew_for
from ptsopt.objectives.interpreter import Interpreter, Lost


def test_an_interpreter_is_another_process_and_tells_why_it_ended():
    interpreter = Interpreter()
    assert interpreter.call(os.getpid) != os.getpid()
    assert interpreter.call(print, "a stray line") is None
    with pytest.raises(Lost, match="invalid literal"):
        interpreter.call(int, "one")


def test_a_crew_goes_on_without_a_process_that_is_lost():
    crew, interpreter = Crew(), Interpreter()
    crew.welcome(interpreter)
    assert len({crew.call(os.getpid) for _ in range(4)}) == 2
    interpreter.close()
    assert {crew.call(os.getpid) for _ in range(4)} == {os.getpid()}


def test_a_crew_works_alone_where_no_process_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with crew_for(2) as crew:
        assert crew.call(os.getpid) == os.getpid()

from types import SimpleNamespace

import pytest

from crewgraph.cli import main

LINE = """\
segment,train,from,departure,to,arrival
a1,T1,West,06:00:00,东站,06:40:00
a2,T1,东站,06:45:00,West,07:25:00
a3,T1,West,07:40:00,东站,08:20:00
a4,T1,东站,08:25:00,West,09:05:00
[bold]b1,T2,West,06:20:00,东站,07:00:00
[/b2],T2,东站,07:05:00,West,07:45:00
b3,T2,West,08:00:00,东站,08:40:00
b4,T2,东站,08:45:00,West,09:25:00
"""
DUTIES = "duty,segment\nA,a1\nA,a2\nA,a3\nA,a4\nB,[bold]b1\nB,[/b2]\nB,b3\nB,b4\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder that holds a timetable and a legal plan for it."""
    (tmp_path / "line.csv").write_text(LINE, encoding="utf-8")
    (tmp_path / "hand.csv").write_text(DUTIES)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(capsys):
    def run(command, *more):
        with pytest.raises(SystemExit) as end:
            main([*command.split(), *more])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=end.value.code, out=out, err=err)

    return run

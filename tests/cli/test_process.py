"""What can be seen only from outside the process."""

import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "crewgraph"]


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "crewgraph", "solve", "--help"],
        capture_output=True,
        text=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"pandas", "numpy", "numba", "pyomo", "altair", "networkx", "rich.console"}


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "segments", "line.csv"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_redirected_csv_is_utf8_in_any_locale():
    narrow = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "segments", "line.csv"], capture_output=True, env=narrow)
    assert "东站" in done.stdout.decode()


def test_the_master_can_be_written_with_no_import_of_pyomo(folder):
    code = (
        "import crewgraph; master = crewgraph.check('line.csv', 'hand.csv').master();"
        "master.write('m.lp'); master.write('m.mps')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert "binary" in (folder / "m.lp").read_text()
    assert "ENDATA" in (folder / "m.mps").read_text()

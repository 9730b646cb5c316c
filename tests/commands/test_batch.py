import argparse
import subprocess
import sys

import openpyxl
import pytest

from refnb.commands import batch as batch_command

TUBES = "name;refrigerant;diameter [mm];length [m];t_cond [°C];t_evap [°C]\nЛарь;R134a;0,8;3;45;-10\n"


def run(*arguments):
    parser = argparse.ArgumentParser()
    batch_command.add_arguments(parser)
    return batch_command.run(parser.parse_args(map(str, arguments)))


@pytest.fixture
def tubes(tmp_path):
    path = tmp_path / "tubes.csv"
    path.write_text(TUBES, encoding="utf-8")
    return path


def test_standard_output_is_plain_csv_and_a_file_keeps_the_dialect(tubes, capsys):
    assert run(tubes) == 0
    output, messages = capsys.readouterr()
    assert "\nЛарь,R134a,0.8,3,45,-10," in output
    assert messages == ""
    assert run(tubes, "-o", tubes.with_name("out.csv")) == 0
    assert "\nЛарь;R134a;0,8;3;45;-10;" in tubes.with_name("out.csv").read_text(encoding="utf-8")
    assert run(tubes, "-o", tubes.with_name("out.XLSX"), "--method", "fast") == 0
    assert openpyxl.load_workbook(tubes.with_name("out.XLSX")).active["C2"].value == 0.8


def test_a_bad_row_sets_the_status_and_is_named(tubes, capsys):
    tubes.write_text(TUBES + "\nbad;R134a;0,8;-3;45;-10\n", encoding="utf-8")
    assert run(tubes) == 1
    output, messages = capsys.readouterr()
    assert len(output.splitlines()) == 3
    assert "Row 4: length is -3 m" in messages
    assert "Solved 1 of 2 rows" in messages


@pytest.mark.parametrize("alias", ["same", "dots", "symlink", "hardlink"])
def test_the_input_is_never_overwritten(tubes, alias, capsys):
    output = {"same": tubes, "dots": tubes.parent / ".." / tubes.parent.name / tubes.name}.get(alias)
    if output is None:
        output = tubes.with_name("link.csv")
        (output.symlink_to if alias == "symlink" else output.hardlink_to)(tubes)
    assert run(tubes, "-o", output) == 2
    assert "never overwritten" in capsys.readouterr().err
    assert tubes.read_text(encoding="utf-8") == TUBES


def test_nor_is_it_appended_to_by_redirection(tubes, monkeypatch):
    with tubes.open("a") as file:
        monkeypatch.setattr(sys, "stdout", file)
        assert run(tubes) == 2
    assert tubes.read_text(encoding="utf-8") == TUBES


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "Cannot read absent.csv: No such file"),
        (["."], "Cannot read ."),
        (["tubes.csv", "-o", "absent/out.csv"], "folder does not exist"),
        (["tubes.csv", "-o", "."], "is a folder"),
        (["tubes.csv", "-o", "out.xls"], ".csv or .xlsx"),
        (["tubes.csv", "-o", "out.csv", "--method", "best"], "must be one of"),
        (["tubes.csv", "-o", "out.csv", "--encoding", "ascii"], "not ascii"),
        (["--template", "-o", "tubes.csv"], "exists already"),
    ],
)
def test_a_refused_run_writes_nothing(tubes, arguments, message, capsys, monkeypatch):
    monkeypatch.chdir(tubes.parent)
    assert run(*arguments) == 2
    assert message in capsys.readouterr().err
    assert list(tubes.parent.iterdir()) == [tubes]


def test_an_interrupted_run_writes_nothing(tubes, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("refnb.capillary.rate", interrupt)
    assert run(tubes, "-o", tubes.with_name("out.csv")) == 130
    assert list(tubes.parent.iterdir()) == [tubes]


def test_a_long_run_shows_progress(tubes, capsys, monkeypatch):
    clock = iter(range(0, 1000, 10))
    monkeypatch.setattr(batch_command, "monotonic", lambda: next(clock))
    tubes.write_text(TUBES + "x;R134a;0,8;3;45;-10\n" * 199, encoding="utf-8")
    assert run(tubes) == 0
    assert "100 of 200 rows (50 %)" in capsys.readouterr().err


def test_the_template_can_be_solved(tmp_path):
    assert run("--template", "us", "-o", tmp_path / "new.xlsx") == 0
    assert run(tmp_path / "new.xlsx") == 0


def test_importing_the_command_loads_no_solver():
    code = "import sys, refnb.commands.batch; sys.exit(bool({'numba', 'pandas', 'pint'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

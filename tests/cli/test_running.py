from talud.cli.common import running as module
from talud.cli.common.running import BatchOptions, Tally, running
from talud.studies.runner import run_all


def run(numbers, out=None):
    with (
        BatchOptions(out=out).store() as store,
        running("Sections", len(numbers), store) as progress,
    ):
        inputs = [{"n": each} for each in numbers]
        return run_all(dict, inputs, workers=1, store=store, progress=progress)


def test_a_second_run_says_what_it_reused(tmp_path, capsys):
    run([1, 2], out=tmp_path)
    assert capsys.readouterr() == ("", "")
    run([1, 2, 3], out=tmp_path)
    assert capsys.readouterr() == ("", "Reused 2 of 3 calculations; computed 1.\n")


def test_the_time_left_follows_the_computed_calculations_only():
    tally = Tally(100, clock=iter([0, 10, 20]).__next__)
    for _ in range(90):
        tally.add(False)
    assert str(tally) == "90 of 100"
    tally.add(True)
    tally.add(True)
    assert str(tally) == "92 of 100, 0:01:20 left"


def test_a_log_gets_lines_instead_of_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(module, "_LOG_SECONDS", 0)
    run([1, 2])
    assert capsys.readouterr().err.splitlines()[-1] == "Sections: 2 of 2, 0:00:00 left"

import subprocess
import sys
import time

import numpy as np
import pytest

from hybridlib.paper.study import Setting, load_study, run_study, trials
from hybridlib.paper.study.__main__ import main

SETTING = Setting("cauchy", max_components=8)
ARGUMENTS = ["cauchy", "--max-components", "8", "--measures", "KLinf", "--workers", "1"]


@pytest.mark.slow
def test_a_killed_run_resumes_with_nothing_lost_or_repeated(tmp_path, monkeypatch):
    command = [sys.executable, "-m", "hybridlib.paper.study", *ARGUMENTS, "-o", tmp_path]
    with subprocess.Popen([*command, "--repetitions", "10000"]) as process:
        try:
            seen = wait_for_repetitions(3, tmp_path, process)
        finally:
            process.kill()
    saved = load_study(SETTING, tmp_path).repetitions
    assert saved == list(range(len(saved)))
    assert len(saved) >= seen

    total = len(saved) + 2
    unbroken = run_study(SETTING, total, measures=["KLinf"])
    fitted, fit_trials = [], trials.fit_trials
    monkeypatch.setattr(trials, "fit_trials", lambda s, r: fitted.append(r) or fit_trials(s, r))
    assert main([*ARGUMENTS, "-o", str(tmp_path), "--repetitions", str(total)]) == 0
    assert fitted == [total - 2, total - 1]
    for resumed, expected in zip(
        load_study(SETTING, tmp_path).trials, unbroken.trials, strict=True
    ):
        assert np.array_equal(resumed.parameters, expected.parameters)
        assert resumed.rates == expected.rates


def wait_for_repetitions(count, directory, process):
    """Read the file again and again while it is being written: it must always be whole."""
    deadline = time.monotonic() + 300
    while process.poll() is None and time.monotonic() < deadline:
        time.sleep(0.05)
        if (directory / f"{SETTING.name}.npz").exists():
            seen = len(load_study(SETTING, directory).repetitions)
            if seen >= count:
                return seen
    pytest.fail("The run saved too few repetitions.")


@pytest.mark.slow
def test_a_group_gets_a_file_for_each_setting(tmp_path, capsys):
    options = ["--repetitions", "2", "--max-components", "4", "--workers", "1", "--seed", "5"]
    main(
        [
            "designs",
            "peel",
            "-o",
            str(tmp_path / "new"),
            "--measures",
            "se, KLinf floored",
            *options,
        ]
    )
    names = sorted(path.stem for path in (tmp_path / "new").iterdir())
    assert names == ["baudry-k4", "biernacki-k4", "peel-k4"]
    study = load_study(Setting("peel", seed=5, max_components=4), tmp_path / "new")
    assert study.measures == ["SE", "KLinf floored"]
    assert capsys.readouterr().out.count("2 repetitions; mean excess") == 3


def test_an_interrupt_says_how_to_carry_on(tmp_path, monkeypatch, capsys):
    def interrupt(setting, repetition, fit_trials=trials.fit_trials):
        if repetition == 1:
            raise KeyboardInterrupt
        return fit_trials(setting, repetition)

    monkeypatch.setattr(trials, "fit_trials", interrupt)
    assert main([*ARGUMENTS, "-o", str(tmp_path)]) == 130
    assert "same command" in capsys.readouterr().err
    assert load_study(SETTING, tmp_path).repetitions == [0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["t", "gauss"], "laplace-rate"),
        (["small", "--size", "large"], "is a group"),
        (["t", "--dimension", "4"], "dimension"),
        (["t", "--measures", "KL"], "KLinf floored"),
        (["t", "--repetitions", "0"], "repetitions"),
    ],
)
def test_bad_arguments_stop_it_before_it_writes(arguments, message, tmp_path, capsys):
    with pytest.raises(SystemExit) as stop:
        main([*arguments, "-o", str(tmp_path / "out")])
    assert stop.value.code == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()

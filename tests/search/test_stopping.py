"""Time limits, Ctrl-C, and a study's own way to stop and to report progress."""

import _thread
import ast
import re
from pathlib import Path

import numpy as np
import pytest
from said import codes
from studies import study_of

import tryouts
from tryouts import Candidates
from tryouts.study.forecasts import forecast
from tryouts.support.progress import Stop, Stopped, never, sent_to

RNG = np.random.default_rng(0)
INDEPENDENT = Candidates(RNG.exponential(size=(90, 30)), costs=RNG.uniform(1, 2, 90))
MATRIX = Candidates.from_matrix(RNG.random((150, 150)), costs=[1] * 150)
LONG_PROOFS = [
    pytest.param(INDEPENDENT, "top:4", id="in branching"),
    pytest.param(MATRIX, "max", id="in HiGHS"),
]


def proof(candidates, objective, stop=never):
    return study_of(candidates, objective=objective, method="exact", shrinkage="off", stop=stop)


def test_a_time_limit_returns_the_team_so_far_and_its_gap():
    team = tryouts.select(
        INDEPENDENT, budget=20, objective="top:4", method="exact", time_limit=0.2, shrinkage="off"
    )
    assert team.items
    assert not team.optimal
    assert "time_limit" in codes(team)


@pytest.mark.parametrize(("candidates", "objective"), LONG_PROOFS)
def test_ctrl_c_returns_the_team_so_far(candidates, objective, interruptible):
    """The second report comes from within the proof. No clock decides when."""
    reports = []

    def press_ctrl_c(message, done, total):
        reports.append(message)
        if len(reports) == 2:
            _thread.interrupt_main()

    study = proof(candidates, objective)
    with sent_to(press_ctrl_c):
        team = study.best(20)
    assert team.items
    assert team.value < team.upper_bound
    assert "interrupted" in codes(team)


@pytest.mark.parametrize(("candidates", "objective"), LONG_PROOFS)
def test_a_request_to_stop_returns_the_team_so_far(candidates, objective):
    reports = []
    study = proof(candidates, objective, stop=lambda: len(reports) >= 2)
    with sent_to(lambda message, done, total: reports.append(message)):
        assert "interrupted" in codes(study.best(20))
    assert reports[0].startswith("Proving")


def test_a_forecast_that_is_stopped_gives_nothing():
    team = proof(INDEPENDENT, "sum").best(3)
    with pytest.raises(Stopped):
        forecast(team._dossier.choice, Stop(requested=lambda: True))


def test_kernels_hand_only_numbers_back_to_python():
    """Anything else is built by a call into Python, where a waiting Ctrl-C crashes Numba."""
    numbers, checked = {"None", "bool", "int", "float", "tuple"}, []
    for path in Path(tryouts.__file__).parent.rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
        kernels = [f for f in functions if "kernel" in "".join(map(ast.unparse, f.decorator_list))]
        python = " ".join(ast.unparse(f) for f in functions if f not in kernels)
        for kernel in kernels:
            if not kernel.name.startswith("_") or re.search(rf"\b{kernel.name}\b", python):
                checked.append(kernel.name)
                assert set(re.findall(r"\w+", ast.unparse(kernel.returns))) <= numbers, kernel.name
    assert checked

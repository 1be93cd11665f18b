"""One table of settings, and all that must agree with it."""

import inspect
import runpy
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import tryouts
from tryouts.api.reading import ReadOptions
from tryouts.api.selection import SelectOptions
from tryouts.settings.commands import COMMANDS
from tryouts.settings.decision import Decision
from tryouts.settings.table import SETTINGS, Choosing, Fitting, Reading, names_in
from tryouts.study import runner


def keywords(function):
    _, *others = inspect.signature(function).parameters.values()
    return {one.name: one for one in others if one.kind is not one.VAR_KEYWORD}


def of_command(name):
    return set(names_in(Fitting, Choosing)) & set(COMMANDS[name].settings)


@pytest.mark.parametrize("name", ["select", "scores", "evaluate", "plan"])
def test_a_function_takes_the_settings_of_its_command(name):
    assert set(keywords(getattr(tryouts, name))) == of_command(name)


def test_those_that_pass_options_on_take_them_all():
    passed = set(SelectOptions.__annotations__)
    assert set(keywords(tryouts.backtest)) | passed == of_command("backtest")
    steps = {"budget", "from", "steps"}  # In the library, the caller lists the budgets.
    assert set(keywords(tryouts.frontier)) | passed == of_command("frontier") - steps
    assert set(keywords(tryouts.read)) == set(ReadOptions.__annotations__) == set(names_in(Reading))


@pytest.mark.parametrize("name", ["read", "select", "scores", "evaluate", "plan"])
def test_defaults_and_choices_agree(name):
    for keyword, parameter in keywords(getattr(tryouts, name)).items():
        declared, hint = SETTINGS[keyword], parameter.annotation
        assert parameter.default in (parameter.empty, declared.default)
        options = [hint, *typing.get_args(hint)]
        literals = [one for one in options if typing.get_origin(one) is typing.Literal]
        assert {one for kind in literals for one in typing.get_args(kind)} == set(
            declared.kind.choices
        )


def test_the_manual_lists_todays_settings():
    script = runpy.run_path(str(Path(__file__).parents[2] / "docs" / "make_settings.py"))
    assert script["PAGE"].read_text() == script["page"](), "Run make docs."


@pytest.mark.parametrize("name", ["", *COMMANDS, "run", "app", "example"])
def test_the_short_help_fits_one_screen(name, run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    lines = run(name, "-h").out.splitlines()
    assert 3 < len(lines) <= 24 and max(map(len, lines)) <= 80


@pytest.mark.parametrize("name", COMMANDS)
def test_the_long_help_has_every_flag(name, run):
    listed = {line.split()[0] for line in run(name, "--help").out.splitlines() if line.strip()}
    assert listed >= {f"--{one.flag}" for one in COMMANDS[name].settings.values() if one.flag}


def test_help_loads_nothing_slow():
    script = "import sys, tryouts.cli; print({'numpy', 'polars'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("change", "repeated"),
    [
        ({"details": True}, []),
        ({"alternatives": 1}, []),
        ({"budget": 600}, ["search"]),
        ({"objective": "max"}, ["fit", "search"]),
        ({"decimal": "point"}, ["read", "fit", "search"]),
    ],
)
def test_a_change_repeats_only_its_stage_and_those_after(change, repeated, example, monkeypatch):
    from tryouts.study import sources

    given, done, one = {"files": [example], "budget": 500, "objective": "sum"}, [], runner.Runner()
    one.answers(Decision.of("select", given))
    stages = {
        "read": (sources, "read"),
        "fit": (runner, "prepare"),
        "search": (runner.Inquiry, "of"),
    }
    for stage, (owner, name) in stages.items():

        def counted(*arguments, stage=stage, work=getattr(owner, name), **options):  # noqa: B008
            done.append(stage)
            return work(*arguments, **options)

        monkeypatch.setattr(owner, name, counted)
    changed = Decision.of("select", given | change)
    team = one.answers(changed).asked.team
    assert done == repeated
    assert team == runner.Runner().answers(changed).asked.team

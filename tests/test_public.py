"""The released surface. A change here may add names, and must never drop or rename one."""

import dataclasses
import inspect

import pytest

import tryouts
from tryouts.cli import command

TABLE = "item value cost costs unit-cost cost-rule sheet encoding decimal objective clip format"
SHARED = "scenario weight missing"
SEARCH = (
    "method estimator shrinkage time-limit seed include exclude max-size quota on-disk scheduler"
)
FLAGS = {
    "select": f"budget {TABLE} {SHARED} {SEARCH} forecast report",
    "frontier": f"budget from steps {TABLE} {SHARED} {SEARCH}",
    "scores": f"budget estimator {TABLE} {SHARED}",
    "evaluate": f"member estimator {TABLE} {SHARED}",
    "plan": f"budget next high epsilon delta {TABLE}",
    "stream": "budget objective clip estimator checkpoint format",
    "example": "",
    "import-stackexchange": "alpha beta",
    "reproduce synthetic": "out full distribution samples instances with-default seed",
    "reproduce stackexchange": "out min-answers prices instances with-default seed",
}
ARGUMENTS = {
    "Candidates": "observations costs ids attributes",
    "Candidates.from_distributions": "dists costs ids attributes",
    "Candidates.from_matrix": "matrix costs ids weights missing attributes",
    "Stream": "budget objective estimator seed clip",
    "Stream.add": "self id observations cost",
    "Team.forecast": "self resamples",
    "audition": "draw costs budget objective high epsilon delta max_observations observations",
    "evaluate": "candidates items objective estimator seed clip",
    "frontier": "candidates budgets objective options",
    "plan": "candidates budget objective high epsilon delta tests clip",
    "read": "source item value cost costs unit_cost cost_rule scenario weight missing sheet "
    "encoding decimal",
    "scan": "source client options",
    "scores": "candidates budget objective estimator seed clip",
    "select": "candidates budget objective method estimator shrinkage seed include exclude "
    "max_size quotas scores clip time_limit",
    "objectives.Custom": "function diminishing_returns curvature",
    "objectives.Success": "p",
    "objectives.Total": "g curvature",
    "theory.theorem1": "epsilon",
    "theory.theorem2": "beta epsilon",
    "theory.theorem3": "curvature relative_cost epsilon",
    "theory.theorem4": "beta curvature epsilon",
    "theory.sketch": "scores costs budget curvature",
    "theory.relative_cost": "costs budget",
    "theory.cost_spread": "costs budget",
    "theory.proposition1": "objective replicas high score epsilon delta",
    "theory.proposition2": "objective replicas high score epsilon delta",
    "theory.proposition3": "objective replicas high cutoff candidates epsilon delta",
    "theory.proposition4": "objective replicas high gap candidates delta",
    "theory.curvature_bound": "objective replicas high mean epsilon delta",
}
FIELDS = {
    "Team": "items cost budget value upper_bound guarantee theorem approximate objective "
    "method estimator shrinkage warnings columns",
    "Member": "item cost observations mean adjusted_mean score adds",
    "Forecast": "mean low high floor ceiling picks warnings",
    "Frontier": "steps objective method shrinkage warnings",
    "Step": "budget cost value upper_bound optimal items joins leaves",
    "Plan": "standings epsilon delta high accuracy theorems warnings",
    "Standing": "item cost observations required score low high test_next",
    "Audition": "team ranking certified accuracy guarantee drawn observations warnings",
}
ERRORS = "TryoutsError DataError OptionError RuleError AuditionError ClusterError MissingExtraError"
KEYS = {
    "select --budget 500 --forecast": f"{FIELDS['Team']} optimal members near_misses forecast",
    "frontier --budget 500 --steps 2": f"{FIELDS['Frontier']} columns",
    "plan --budget 500": f"{FIELDS['Plan']} certified columns",
    "scores --budget 500": "budget objective estimator scores columns warnings",
    "evaluate --member bold-gia": "items cost value objective columns warnings",
}
NESTED = {
    "members": FIELDS["Member"],
    "steps": FIELDS["Step"],
    "standings": FIELDS["Standing"],
    "scores": "item cost observations mean replicas score",
    "forecast": FIELDS["Forecast"],
}


def test_names():
    names = {name.split(".")[0] for name in ARGUMENTS} | {
        *FIELDS,
        *ERRORS.split(),
        "TryoutsWarning",
    }
    assert set(tryouts.__all__) == names and all(hasattr(tryouts, name) for name in names)
    assert all(issubclass(getattr(tryouts, name), tryouts.TryoutsError) for name in ERRORS.split())
    for module in ("theory", "objectives"):
        pinned = {name.split(".")[1] for name in ARGUMENTS if name.startswith(module)}
        assert set(getattr(tryouts, module).__all__) - {"Objective"} == pinned
    for name, fields in FIELDS.items():
        assert [
            f.name for f in dataclasses.fields(getattr(tryouts, name)) if f.name[0] != "_"
        ] == fields.split()


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments(name):
    found = tryouts
    for part in name.split("."):
        found = getattr(found, part)
    assert list(inspect.signature(found).parameters) == ARGUMENTS[name].split()


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    found = command
    for part in name.split():
        found = found.commands[part]
    assert {flag[2:] for one in found.params for flag in one.opts if flag[:2] == "--"} == set(
        FLAGS[name].split()
    )


@pytest.mark.parametrize("call", KEYS)
def test_json_keys(call, run, example):
    printed = run(call, example, "--objective sum --format json").json
    assert set(printed) == set(KEYS[call].split())
    for key in set(NESTED) & set(printed):
        inner = printed[key] if key == "forecast" else printed[key][0]
        assert set(inner) == set(NESTED[key].split())

"""The line on what was read, from which a person can see a misreading at once."""

from typing import Any

from tryouts.data.dataset import Account
from tryouts.errors import plural
from tryouts.support.text import names

_MOST_NAMED = 6
_COST_RULES = {"mean": "the mean", "median": "the median", "last": "the last", "max": "the highest"}


def as_read(account: Account | None) -> list[str]:
    """Nothing for candidates that came from no table."""
    if account is None:
        return []
    (candidates, results, tasks), columns = account.tally, account.columns
    ids, values = columns["item"], columns["value"]
    if account.is_transposed:
        ids, values = values, None
    kind = "hit" if account.lists_hits else "mean" if "spread" in columns else "result"
    line = f"Read {plural(candidates, 'candidate')}{_named(ids)}, "
    line += f"{plural(results, kind)}{_named(values)}"
    if tasks is not None:
        line += f" on {plural(tasks, 'task')}{_named(columns['scenario'])}"
    more = {
        "weighted by": account.weight,
        "with spreads from": columns.get("spread"),
        "in order of": columns.get("time"),
        "predicted with": columns.get("predictors"),
    }
    line += "".join(f", {words} {_listed(name)}" for words, name in more.items() if name)
    return [f"{line}; {_costs(account)}."]


def _costs(account: Account) -> str:
    if (column := account.columns["cost"]) is None:
        return "each costs 1"
    rule = _COST_RULES.get(account.cost_rule or "")
    if "time" in account.columns and account.cost_rule in (None, "last"):
        rule = "the latest"
    return f"each cost is {f'{rule} of' if rule else 'from'} {_listed(column)}"


def _named(columns: Any) -> str:
    return f" ({_listed(columns)})" if columns else ""


def _listed(columns: Any) -> str:
    each = [
        " ".join(str(one).split()) for one in (columns if isinstance(columns, list) else [columns])
    ]
    if len(each) <= _MOST_NAMED:
        return names(each)
    return f"{len(each):,} columns from {names(each[:1])} to {names(each[-1:])}"

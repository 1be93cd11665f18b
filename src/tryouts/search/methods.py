"""The methods by name."""

from tryouts.errors import check_choice
from tryouts.messages import setting
from tryouts.search.base import Method
from tryouts.search.baselines import Celf, Tsg
from tryouts.search.optimiser import Auto, Exact

_METHODS: dict[str, type[Method]] = {kind.name: kind for kind in (Auto, Tsg, Celf, Exact)}


def method_named(name: str) -> type[Method]:
    check_choice(setting("method"), name, list(_METHODS))
    return _METHODS[name]

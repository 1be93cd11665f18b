"""A study that a test can starve or stop, which the public functions do not allow."""

from dataclasses import dataclass, replace

from tryouts.api.candidates import dataset_of
from tryouts.api.team import Team
from tryouts.results.provenance import Provenance
from tryouts.settings.decision import Decision
from tryouts.study.aims import goal_of
from tryouts.study.dossier import Dossier
from tryouts.study.frontiers import teams_along
from tryouts.study.inquiry import Inquiry
from tryouts.study.preparation import prepare
from tryouts.study.study import Study
from tryouts.study.terms import Terms
from tryouts.support.progress import never


@dataclass(frozen=True)
class OpenStudy(Study):
    def best(self, budget, *, target=None):
        inquiry = Inquiry.of(self, goal_of(budget, target))
        return Team._of(Dossier.of(inquiry.choice, inquiry), Provenance())

    def frontier(self, budgets):
        return teams_along(self, budgets)


def study_of(candidates, *, work=None, stop=never, **settings):
    """`work` is the search's `WorkLimits`."""
    decision = Decision.of("select", settings)
    terms = Terms.of(decision)
    study = OpenStudy.of(prepare(dataset_of(candidates), decision), terms, stop)
    return study if work is None else replace(study, setup=replace(study.setup, limits=work))

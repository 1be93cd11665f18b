"""Limits on work. They count estimated operations, not the clock, so that answers repeat."""

import math
from dataclasses import dataclass, field, replace

from tryouts.support.progress import Stop

CALL = 15_000
"""What one NumPy-level step costs, in the same rough nanoseconds as `Worth.effort`."""


@dataclass(frozen=True)
class WorkLimits:
    """How much `auto` does. None of these affects whether a bound is valid, only how tight it is.

    They were tuned on benchmarks/search.py, peers.py and speed.py, so that the paper's instances
    are proved in tens of milliseconds and no stage takes much over half a second.
    """

    # Who is on the shortlist.
    whole: int = 1000
    """Up to this many candidates, everyone is: a pass to price the rest would cost as much."""
    leaders: int = 300
    """Else it starts with so many by score, and twice the team's size more."""
    promising: int = 300
    """So many join in each round of pricing."""
    pricing_rounds: int = 4
    """Each is a pass over all the candidates, and most runs settle in one or two.
    A proof goes on, and from then doubles how many join."""
    packers: int = 128
    """The best at each of so many levels of cost join too, to fill the last of the budget."""

    # Where the paper's teams are among the starts, so that `auto` is never worse. Beyond these
    # sizes exact scores and CELF take longer than all the rest.
    scored_candidates: int = 20_000
    scored_values: int = 2_000_000
    greedy_team: int = 500
    greedy_again: int = 64
    """For a team of up to so many, greedy runs again whenever the shortlist grows."""

    # The columns of a relaxation that bins a distribution. More are tighter, and slower.
    columns: int = 160
    proving_columns: int = 4096
    proving_cells: int = 8_000_000
    """A long shortlist gets fewer, since nothing can stop the work of binning it."""

    # The work of each stage, in rough nanoseconds.
    bounding: float = 5e7
    bounding_passes: int = 8
    """The Lagrangian bound gets at least so many passes, or a large shortlist would get none."""
    first_polish: float = 4e6
    """A good incumbent makes fixing and pruning bite, so a little local search comes first."""
    enumerating: float = 5e7
    """For a plain sum, in place of branching."""
    pooling: float = 3e7
    """The same, for each alternative that is asked for."""
    branching: float = 4e8
    last_polish: float = 1e8
    swapping: float = 5e6
    """For seeking cheaper members who are worth as much."""
    exhausting: float = 5e9
    """Where trying nearly everything is the only way to be right, or is cheap."""
    patience: float = 3e7
    """After this much branching, teams within the tolerance of `optimal` are no longer sought."""
    tabu: float = 4e8
    """For each round of tabu search on facility location, where the gap is `wide_gap` or more."""
    tabu_rounds: int = 4
    """A target gets one, because a question about it searches at many budgets."""
    wide_gap: float = 0.03
    """A narrower gap leaves less to find, and earns work in proportion."""
    rebounding: float = 1e8
    """The same for the Lagrangian bound after it: Polyak's step needs a good incumbent."""
    tabu_fewest: int = 32
    """So few variables are left to the other stages, which spares compiling its kernels."""
    matrix_share: float = 1.0
    """Of polishing and branching. It is below 1 for a large matrix: see `full_pass`."""
    few_left: int = 150
    """If fixing leaves no more variables of a large matrix, it gets all of that work after all."""
    narrow_gap: float = 0.005
    """HiGHS is tried on a large matrix only within this gap."""

    # Which stage suits an instance, by the variables that reduced-cost fixing leaves.
    exhaustive: int = 14
    """Up to so many, branching never loses patience."""
    tiny: int = 16
    """Up to so many, it gets the work of `exhausting`."""
    knapsack: int = 120
    """Up to so many, HiGHS follows enumeration on a plain sum, where its cover cuts are strong."""
    variables: int = 2000
    """Beyond so many, neither branching nor HiGHS would finish."""
    cells: int = 100_000
    """The same for variables times columns in HiGHS. Branching is compiled, and takes 4 times."""
    full_pass: float = 2e7
    """A matrix of more `cells` is past proving, and gets work in proportion to one pass over it.
    A pass of this size earns all of it. That keeps the time near that of a greedy run."""

    # Cutting planes, unless a proof was asked for.
    cut_rounds: int = 10
    cut_nodes: int = 300
    cut_pivots: int = 10_000

    # Seeking a cheaper team of equal worth, unless a proof was asked for.
    probes: int = 40
    """Each is a search at a lower budget. So many halve any range of costs down to one unit."""
    costly_probes: int = 3
    """The same, where there are more than `whole` candidates."""

    scale: float = 1.0
    """A factor on the work of every stage."""

    def on_fitted_tasks(self) -> "WorkLimits":
        """A fitted table has few rows and thousands of columns, on which HiGHS takes seconds."""
        return replace(
            self, tiny=40, exhausting=min(self.exhausting, self.branching), cut_pivots=2000
        )

    def hurried(self) -> "WorkLimits":
        """For the many small searches of a forecast or a table of swaps: milliseconds each."""
        return replace(self, scale=0.02, branching=1e8, exhausting=2e8, swapping=0, cut_rounds=0)


@dataclass
class Effort:
    """A meter for one stage. It is true while there is work left, and no call to stop."""

    work: float = math.inf
    stop: Stop = field(default_factory=Stop)
    spent: float = 0.0

    def spend(self, work: float) -> None:
        self.spent += work + CALL

    def __bool__(self) -> bool:
        return self.spent < self.work and not self.stop.is_due

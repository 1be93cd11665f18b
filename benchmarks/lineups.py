"""Line-ups from a DraftKings salary file, against pydfs-lineup-optimizer. Imports are not timed."""

import warnings
from functools import partial

from pydfs_lineup_optimizer import Site, Sport, get_optimizer

import tryouts
from benchmarks.common import DATA, header, need_data, row, timed

FILE = DATA / "lineups" / "dk-nba-salaries.csv"
SLOTS = [f"Roster Position:{name}" for name in ("PG", "SG", "SF", "PF", "C", "G", "F", "UTIL")]


def ours(count, differ):
    players = tryouts.read(FILE, item="ID", value="AvgPointsPerGame", cost="Salary")
    best = tryouts.select(players, budget=50_000, objective="sum", slots=SLOTS)
    teams = [best, *best.alternatives(count - 1, differ=differ)]
    assert all(team.optimal and team.members[0].slot for team in teams)
    return [(round(team.value, 2), set(map(str, team.items))) for team in teams]


def theirs(count, differ):
    optimiser = get_optimizer(Site.DRAFTKINGS, Sport.BASKETBALL)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        optimiser.load_players_from_csv(str(FILE))
        if differ > 1:
            optimiser.set_max_repeating_players(len(SLOTS) - differ)
        return [
            (round(lineup.fantasy_points_projection, 2), {player.id for player in lineup})
            for lineup in optimiser.optimize(count)
        ]


def beaten(lineups, rivals, differ):
    """How many could have been a better one of the rivals, given the line-ups before them."""
    count = 0
    for worth, players in lineups:
        count += any(other > worth for other, _ in rivals)
        rivals = [rival for rival in rivals if len(rival[1] - players) >= differ]
    return count


if __name__ == "__main__":
    need_data()
    header("line-ups", "seconds", "pydfs's", "times as fast", "ours beaten", "theirs beaten")
    for count, differ, repeats in [(1, 1, 5), (20, 1, 2), (150, 3, 1)]:
        seconds, found = timed(partial(ours, count, differ), repeats)
        peer, rivals = timed(partial(theirs, count, differ), repeats)
        losses = beaten(found, rivals, differ), beaten(rivals, found, differ)
        label = f"{count}, which differ by {differ}" if count > 1 else "the best"
        row(label, seconds, peer, peer / seconds, *(f"{lost} of {count}" for lost in losses))

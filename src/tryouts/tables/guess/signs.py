"""What the words in a column's name suggest that it holds."""

import re

from tryouts.tables.columns.header import in_words


def _any_of(*tiers: str) -> list[re.Pattern[str]]:
    return [re.compile(rf"\b({tier.replace(' ', '|')})s?\b") for tier in tiers]


# Words in the names of columns. In each list, an earlier tier is the surer sign.
ITEMS = _any_of(
    "candidate player model solver algorithm worker freelancer applicant agent product designer "
    "employee vendor supplier contractor system method user person athlete item",
    "name nickname",
    "id",
)
(TRADES, JUDGES) = _any_of(
    "artist clerk consultant cook developer driver editor engineer illustrator photographer staff "
    "teacher translator tutor writer",
    "your reviewer interviewer assessor rater marker",
)
RESULTS = _any_of(
    "solved correct resolved passed success",
    "point fppg pts fpts projection score",
    "result rating quality accuracy acc reward profit revenue sale mark grade up upvote ratio",
    r"par\d+ runtime seconds latency duration loss error",
    "value mean",
)
(TASKS, TIMES, GROUPS) = _any_of(
    "task instance scenario question problem prompt query sample case benchmark dataset test doc",
    "date week gameweek gw day month round time timestamp",
    "position team club opponent status category type first last game",
)
NAME_PARTS = (
    re.compile(r"(first|given|fore|vor) ?names?|first|prénom"),
    re.compile(r"(last|family|second|sur|nach) ?name|last|nom"),
)
QUOTES = re.compile(r"\b(quoted?|quotation|retainer|honorar|gehalt|tarif+)\b")
"""Too seldom a price to refuse a table for, and yet worth suggesting as one."""
REMARKS = re.compile(r"\b(note|comment|remark|feedback)s?\b")
SPREAD = re.compile(r"\b(std ?dev|stdev|std|sd|sigma|standard deviation)\b")
_MARKS = re.compile(
    r"\b(score|rating|mark|grade|value"
    r"|screen|screening|interview|test|trial|exercise|assessment|audition)s?\b"
)
_FACTS = re.compile(
    r"age|(years|yrs|experience|notice|distance|commute)( .*)?|.* (years|available)"
    r"|hours (per|a) .*|(birth|grad\w*) year|tel|mobile|e ?mail|zip( code)?|post ?code"
    r"|((tele)?phone|ref)( number| no)?|(candidate|applica\w+) (number|no|ref)|(.* )?id"
)
"""Numbers that describe a person."""
_RATE = re.compile(r"(/|\bper )\s*(h|hr|hour|min|minute|day|shift)\b")
ROWS = re.compile(r"^(id|index|key|row|no|unnamed 0|)$")
NUMBERED_TASK = re.compile(r"(t|q|task|instance|problem|question|case) ?\d+")


def words(name: str) -> str:
    """`AvgPointsPerGame` and `avg_points` as words in lower case."""
    return re.sub(r"[\W_]+", " ", in_words(name)).strip()


def names_rows(name: str) -> bool:
    """Whether a column of this name would tell tasks apart, and so is no candidate."""
    return any(sign.search(words(name)) for sign in (TASKS, TIMES, ROWS))


def is_lower_better(name: str) -> bool:
    return bool(RESULTS[3].search(words(name)))


def is_mark(name: str) -> bool:
    return bool(_MARKS.search(words(name)))


def is_rate(name: str) -> bool:
    """`Calls/hr` is measured in its own unit, even where its figures are of a mark's size."""
    return bool(_RATE.search(in_words(name)))


def is_no_result(name: str) -> bool:
    """Whether numbers under this name stand beside the results, and are not among them."""
    return bool(SPREAD.search(words(name)) or _FACTS.fullmatch(words(name)))

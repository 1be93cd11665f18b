"""What a group's values are worth together.

Built-in objectives are named by text, such as "max" or "top:3". These classes make new ones.
"""

from tryouts.objectives.base import Custom, Objective
from tryouts.objectives.success import Success
from tryouts.objectives.totals import Total

__all__ = ["Custom", "Objective", "Success", "Total"]

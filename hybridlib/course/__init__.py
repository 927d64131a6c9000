"""What the chapters need beside the method: checks of parameters, commentary and exercises.

From a shell, ``python -m hybridlib.course.marking --help`` marks handed-in notebooks.
"""

from hybridlib._utils.checks import check_choice, check_count
from hybridlib.course.commentary import Commentary
from hybridlib.course.feedback import Feedback, check

__all__ = ["Commentary", "Feedback", "check", "check_choice", "check_count"]

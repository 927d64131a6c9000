"""The experiments behind the paper's Figures 7, 8 and 10: run, store, extend and summarise them.

From a shell, ``python -m hybridlib.paper.study --help`` gives the same runner.
"""

from hybridlib.paper.study.labels import DENSITY_FLOOR, STUDY_MEASURES
from hybridlib.paper.study.results import Study
from hybridlib.paper.study.runner import run_study
from hybridlib.paper.study.settings import SETTINGS, Setting
from hybridlib.paper.study.storage import load_study, stored_table
from hybridlib.paper.study.summary import POOR, at_paper_size, compare, count_failures, summarise
from hybridlib.paper.study.trials import Trial

__all__ = [
    "DENSITY_FLOOR",
    "POOR",
    "SETTINGS",
    "STUDY_MEASURES",
    "Setting",
    "Study",
    "Trial",
    "at_paper_size",
    "compare",
    "count_failures",
    "load_study",
    "run_study",
    "stored_table",
    "summarise",
]

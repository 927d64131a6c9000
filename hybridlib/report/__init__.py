"""The steps of the report on a reader's own table: choose, cluster, question, and save."""

from hybridlib.report.analysis import Report, analyse
from hybridlib.report.labels import label_rows, write_labels
from hybridlib.report.selection import Selection, select
from hybridlib.report.stability import Stability, resample
from hybridlib.report.summaries import compare_measures, describe_clusters
from hybridlib.report.verdict import Verdict, judge

__all__ = [
    "Report",
    "Selection",
    "Stability",
    "Verdict",
    "analyse",
    "compare_measures",
    "describe_clusters",
    "judge",
    "label_rows",
    "resample",
    "select",
    "write_labels",
]

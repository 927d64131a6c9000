"""The steps of the report on a reader's own table: choose, cluster, question, and save."""

from hybridlib.report.labels import write_labels
from hybridlib.report.selection import Selection, select
from hybridlib.report.stability import Stability, resample
from hybridlib.report.summaries import compare_measures, describe_clusters

__all__ = [
    "Selection",
    "Stability",
    "compare_measures",
    "describe_clusters",
    "resample",
    "select",
    "write_labels",
]

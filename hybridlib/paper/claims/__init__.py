"""The paper's checkable claims, each with a verdict computed afresh.

Each module covers one part of the paper, and has a function ``claims(seed=0)``.
"""

from hybridlib.paper.claims.claim import Claim, Verdict

__all__ = ["Claim", "Verdict"]

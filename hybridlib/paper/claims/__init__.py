"""The paper's checkable claims, each with a verdict computed afresh.

Each public module covers one part of the paper, and has a function ``claims(seed=0)``.
"""

from importlib import import_module

from hybridlib._utils.checks import check_count
from hybridlib.paper.claims.claim import Claim, Outcome, Verdict

__all__ = ["PARTS", "Claim", "Outcome", "Verdict", "all_claims"]

#: The title of each module's part, in the order of the paper.
PARTS = {
    "faithful": "Old Faithful",
    "yeast": "Purity",
    "properties": "Properties",
    "simulation": "Simulations",
    "cancer": "Breast cancer",
    "elbows": "Elbows",
}


def all_claims(seed: int = 0) -> dict[str, list[Claim]]:
    """Check every claim, which takes some seconds, and return them under their parts' titles.

    `seed` changes the random starts of what is fitted afresh, and not the stored studies.
    """
    seed = check_count("seed", seed, minimum=0)
    return {
        title: import_module(f"{__name__}.{name}").claims(seed) for name, title in PARTS.items()
    }

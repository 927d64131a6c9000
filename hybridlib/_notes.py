"""The sentences with which a fitted HybridClustering explains itself."""

from collections.abc import Sequence

from hybridlib.fitting import Sweep
from hybridlib.fitting.preparation import Prepared

CONNECTED = (
    "The clusters were found by how strongly neighbouring rows are connected, because the rows' "
    "neighbour graph clearly supports them over those of the best mixture. "
    "Set connectivity=False to see the mixture's."
)


def on_preparation(table: Prepared, names: Sequence[str]) -> tuple[str, ...]:
    """Say what was done to the table before any fit."""
    said = []
    if table.weight_of_one >= 1.5:
        said.append(
            f"A typical row is repeated, or weighted, {table.weight_of_one:.3g} times. Copies are "
            f"no new evidence, so the table counts as {table.n_observations:,.0f} observations."
        )
    if space := table.subspace:
        scaled = (
            "Each was first divided by its spread; set standardise=False if they share a unit."
            if space.is_standardised
            else "They kept their own scales; set standardise=True if their units differ."
        )
        d, q = space.axes.shape
        said.append(f"The {d:,} columns were reduced to {q} principal components. {scaled}")
    if table.piles:
        piled = sorted({pile.column for pile in table.piles})
        listed = ", ".join(names[j] if names else str(j) for j in piled)
        said.append(
            "Many values are piled at a limit or at zero, and were treated as cut off there, not "
            f"as clusters. The columns{'' if names else ', counting from 0'}: {listed}."
        )
    return tuple(said)


def on_one_cluster(sweep: Sweep, criterion: str) -> tuple[int | None, str]:
    """Return the next most likely number of clusters, and why the answer is one."""
    scores, name = sweep.table.set_index("n_components")[criterion], criterion.upper()
    best = int(scores.sort_values(kind="stable").index[0])
    if best > 1:
        margin = f", by {scores[1] - scores[best]:,.0f} over one" if 1 in scores.index else ""
        return best, (
            f"There is one cluster, because no valley in the density divides the rows. {name} "
            f"does prefer {best} components{margin}. They may be overlapping groups, or only the "
            f"shape of one cloud. The runner-up is n_clusters={best}."
        )
    if len(scores) == 1:
        return None, "There is one cluster, because no mixture of more components was fitted."
    second = int(scores.drop(1).sort_values(kind="stable").index[0])
    return second, (
        f"There is one cluster, because {name} prefers a single component. The runner-up is "
        f"n_clusters={second}, whose {name} is worse by {scores[second] - scores[1]:,.0f}."
    )


def on_limit(K: int) -> str:
    """Say that the best mixture was the largest."""
    return (
        f"The best mixture was the largest that was fitted, with {K} components, so finer clusters "
        "may have been missed. Give larger n_components, if there are rows enough for them."
    )

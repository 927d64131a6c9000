"""What the paper's introduction says of Old Faithful."""

import numpy as np

from hybridlib.datasets import load_faithful_pairs
from hybridlib.fitting import fit_mixtures
from hybridlib.merging import Merge, merge, merge_rows
from hybridlib.mixture import Mixture
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.stopping import gap_statistic

__all__ = ["claims", "corners", "in_corner_order"]

# Previous eruption, then current. In this order the first three get the paper's blue, red and
# green, as far as its text reveals them.
_CORNERS = ("long–short", "short–short", "long–long", "short–long")
_LONG_MINUTES = 3


def corners(mixture: Mixture) -> list[str]:
    """Name each component by the corner of Figure 2 that its mean is in, as in "long–short"."""
    return ["–".join(words) for words in np.where(mixture.means > _LONG_MINUTES, "long", "short")]


def in_corner_order(mixture: Mixture) -> Mixture:
    """Renumber the components, so that a corner keeps its number and colour from seed to seed."""
    mixture = mixture.subset(np.argsort(-mixture.weights).tolist())
    names = corners(mixture)
    repeats = [names[:k].count(name) for k, name in enumerate(names)]
    return mixture.subset(np.lexsort(([_CORNERS.index(name) for name in names], repeats)).tolist())


def claims(seed: int = 0) -> list[Claim]:
    """Fit by the paper's protocol, then check the counts of Figure 2 and the first merges."""
    X = load_faithful_pairs()
    sweep = fit_mixtures(X, preset="paper", random_state=seed)
    by_bic, by_icl = (sweep.best(criterion).mixture.n_components for criterion in ("bic", "icl"))
    by_gap = gap_statistic(X, random_state=seed).n_clusters
    # The claims about merging concern Figure 2(b)'s four components, whatever BIC chooses.
    fit = next(fit for fit in sweep.fits if fit.mixture.n_components == 4)
    mixture = in_corner_order(fit.mixture)
    first = {name: merge(mixture, name).steps[0] for name in ("SE", "Bhat")}
    for link in ("single", "complete", "average"):
        first[f"{link} link"] = merge_rows(X, mixture.predict(X), link, n_components=4).steps[0]
    remark = f"Our four components have a log-likelihood of {fit.log_likelihood:.3f}."
    remark = remark.replace(" -", " −")
    return [
        _count("Figure 2(b)", "BIC chooses four components", 4, by_bic),
        _count("Figure 2(a)", "ICL finds four clusters", 4, by_icl),
        _count("Figure 2(a)", "The gap statistic finds three clusters", 3, by_gap),
        *_first_merges(mixture, first, remark),
    ]


def _count(where: str, statement: str, paper: int, ours: int) -> Claim:
    outcome = Outcome.of(ours == paper)
    return Claim(where, f"{statement} in Old Faithful.", str(paper), f"We get {ours}.", outcome)


def _first_merges(mixture: Mixture, first: dict[str, Merge], remark: str) -> list[Claim]:
    """Check how the pairs relate to each other. The paper's own fit is unknown, so none refutes."""
    pair = {rule: {*step.a, *step.b} for rule, step in first.items()}
    names, red = corners(mixture), int(mixture.weights.argmin())

    def claim(statement: str, paper: str, rules: tuple[str, str], holds: bool) -> Claim:
        joined = {rule: " with ".join(names[k] for k in sorted(pair[rule])) for rule in rules}
        ours = ", and ".join(f"{rule} joins {text}" for rule, text in joined.items())
        if len(set(joined.values())) == 1:
            ours = f"both join {joined[rules[0]]}"
        ours = f"In our fit, {ours}."
        how = "The paper names subclusters by colour, so we check which rules agree on a pair."
        return Claim("Section 1", statement, paper, ours, Outcome.of(holds), remark, how)

    return [
        claim(
            "Single and average link join the same two large subclusters of Old Faithful.",
            "blue with green",
            ("single link", "average link"),
            pair["single link"] == pair["average link"] and red not in pair["single link"],
        ),
        claim(
            "Complete link and Bhat join the small subcluster to one that single link takes.",
            "blue with red",
            ("complete link", "Bhat"),
            pair["complete link"] == pair["Bhat"] and pair["Bhat"] - pair["single link"] == {red},
        ),
        claim(
            "SE joins the same two large subclusters of Old Faithful as single link.",
            "blue with green",
            ("SE", "single link"),
            pair["SE"] == pair["single link"] and red not in pair["SE"],
        ),
    ]

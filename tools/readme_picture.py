"""Draw the README's picture: two crescents, the components that cover them, and the clusters.

Run from the repository's root: python tools/readme_picture.py
"""

from pathlib import Path

import matplotlib.pyplot as plt
from sklearn.datasets import make_moons

from hybridlib import HybridClustering
from hybridlib.display import plot_clusters, plot_ellipses, use_style

PICTURE = Path(__file__).parents[1] / "book" / "_static" / "hybrid-clustering.png"


def main() -> None:
    """Cluster the crescents with the library's defaults, and save the three stages."""
    X, _ = make_moons(600, noise=0.06, random_state=0)
    model = HybridClustering(random_state=0).fit(X)
    mixture = model.mixture_
    stages = {
        "Points": (None, None),
        f"Cover with {mixture.n_components} ellipses": (
            mixture.predict(X),
            range(mixture.n_components),
        ),
        f"Merge into {model.n_clusters_} clusters": (model.labels_, model.component_labels_),
    }
    use_style()
    figure, axes = plt.subplots(1, 3, figsize=(9, 2.2))
    for ax, (title, (labels, cut)) in zip(axes, stages.items(), strict=True):
        plot_clusters(X, labels, legend=False, size=6, ax=ax).set(aspect="equal")
        if cut is not None:
            plot_ellipses(mixture, cut, ax=ax)
        ax.set_title(title, loc="center")
        ax.set_axis_off()
    figure.savefig(PICTURE, dpi=140, metadata={"Software": None})


if __name__ == "__main__":
    main()

"""The three real data sets of the paper. Nothing is downloaded."""

from pathlib import Path

import pandas as pd

__all__ = ["data_path", "load_breast_cancer", "load_faithful", "load_faithful_pairs", "load_yeast"]

_YEAST_COLUMNS = ["protein", "mcg", "gvh", "alm", "mit", "erl", "pox", "vac", "nuc", "site"]


def data_path(name: str) -> Path:
    """Return the path of a file or folder in the project's ``data`` folder.

    Parameters
    ----------
    name : str
        A path relative to that folder, such as ``"faithful.csv"``. It need not exist yet.
    """
    package = Path(__file__).resolve().parent
    # A wheel carries the folder inside the package; a checkout keeps it beside the package.
    installed = package / "data"
    return (installed if installed.is_dir() else package.parent / "data") / name


def load_faithful() -> pd.DataFrame:
    """Load 272 successive eruptions of the Old Faithful geyser (Härdle, 1991).

    Returns
    -------
    DataFrame of shape (272, 2)
        ``eruptions`` is the length of an eruption, and ``waiting`` the time to the next one,
        both in minutes.
    """
    return pd.read_csv(data_path("faithful.csv"))


def load_faithful_pairs() -> pd.DataFrame:
    """Load each eruption's length beside that of the one before, as in the paper's Figure 2.

    Returns
    -------
    DataFrame of shape (271, 2)
        Columns ``previous`` and ``current``, in minutes.
    """
    minutes = load_faithful()["eruptions"].to_numpy()
    return pd.DataFrame({"previous": minutes[:-1], "current": minutes[1:]})


def load_yeast() -> tuple[pd.DataFrame, pd.Series]:
    """Load the part of the Yeast data (Nakai, 1991) that the paper's Figure 3 shows.

    Returns
    -------
    X : DataFrame of shape (626, 3)
        Three scores of each protein's amino-acid sequence: ``mcg``, ``alm`` and ``vac``.
    classes : Series of shape (626,)
        The protein's site in the cell: ``"CYT"`` (463 rows) or ``"ME3"`` (163).
    """
    proteins = pd.read_csv(data_path("yeast.data"), sep=r"\s+", names=_YEAST_COLUMNS)
    subset = proteins[proteins["site"].isin(["CYT", "ME3"])].reset_index(drop=True)
    return subset[["mcg", "alm", "vac"]].copy(), subset["site"]


def load_breast_cancer() -> tuple[pd.DataFrame, pd.Series]:
    """Load the Wisconsin diagnostic breast-cancer data (Wolberg, Street and Mangasarian, 1995).

    Returns
    -------
    X : DataFrame of shape (569, 30)
        Measurements of cell nuclei, in their own units, under scikit-learn's column names.
    classes : Series of shape (569,)
        The diagnosis: ``"benign"`` (357 rows) or ``"malignant"`` (212).
    """
    import sklearn.datasets  # Slow to import, and the other loaders do without it.

    bunch = sklearn.datasets.load_breast_cancer()
    X = pd.DataFrame(bunch.data, columns=bunch.feature_names.tolist())
    return X, pd.Series(bunch.target_names[bunch.target].tolist(), name="diagnosis")

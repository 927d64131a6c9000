"""One repetition of a study: fit its mixtures, then score the measures on them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hybridlib._utils.checks import check_choice
from hybridlib.fitting import fit_mixtures
from hybridlib.measures import EXTRA_MEASURES, MEASURES, Pairs
from hybridlib.merging import merge
from hybridlib.mixture import Mixture
from hybridlib.paper.distributions import NOISE
from hybridlib.paper.study.settings import Setting
from hybridlib.scoring import class_counts, minimum_misclassification, misclassification_of_cut

CRITERIA = ("bic", "aic")

#: The floor under the densities in "KLdiv floored" and "KLinf floored": about 2.2e-16.
DENSITY_FLOOR = float(np.finfo(float).eps)
FLOORED = {"KLdiv floored": "KLdiv", "KLinf floored": "KLinf"}
PAPER_MEASURES = (*MEASURES, *FLOORED)
STUDY_MEASURES = (*PAPER_MEASURES, *EXTRA_MEASURES)

Measure = str | Callable[..., float]
Measures = Measure | Iterable[Measure] | Mapping[str, Measure]


@dataclass(frozen=True, eq=False)
class Trial:
    """The mixture that one criterion chose in one repetition, and how each measure did on it.

    Attributes
    ----------
    repetition : int
    criterion : {"bic", "aic"}
    columns : tuple of int
        The d columns of the source that were clustered.
    parameters : ndarray of shape (K, m)
        The mixture as it is stored; `mixture` unpacks it.
    log_likelihood : float
    counts : ndarray of shape (K, n_classes)
        How many rows of each class fall to each component. Noise rows are left out.
    minimum : float
        The misclassification rate of the best merging into as many clusters as classes.
    rates : dict of str to float
        The misclassification rate of each measure's merging.
    """

    repetition: int
    criterion: str
    columns: tuple[int, ...]
    parameters: np.ndarray = field(repr=False)
    log_likelihood: float
    counts: np.ndarray = field(repr=False)
    minimum: float
    rates: dict[str, float]

    @cached_property
    def mixture(self) -> Mixture:
        """The fitted mixture, in the units of the rows."""
        return unpack(self.parameters, len(self.columns))


def pack(mixture: Mixture) -> np.ndarray:
    """Give each component a row: weight, mean, covariance's lower triangle, and dof if any."""
    i, j = np.tril_indices(mixture.n_features)
    dof = [] if mixture.dof is None else [mixture.dof]
    return np.column_stack([mixture.weights, mixture.means, mixture.covariances[:, i, j], *dof])


def unpack(parameters: np.ndarray, d: int) -> Mixture:
    """Undo `pack`, for a mixture in d dimensions."""
    i, j = np.tril_indices(d)
    weights, means, triangles, dof = np.split(parameters, np.cumsum([1, d, len(i)]), axis=1)
    covariances = np.empty((len(parameters), d, d))
    covariances[:, i, j] = covariances[:, j, i] = triangles
    return Mixture(weights[:, 0], means, covariances, dof[:, 0] if dof.size else None)


def label_measures(measures: Measures) -> dict[str, Measure]:
    """Check the measures, and give each the label under which its scores are kept."""
    if isinstance(measures, str) or callable(measures):
        measures = [measures]
    if isinstance(measures, Mapping):
        pairs = [(str(label), _check_measure(measure)) for label, measure in measures.items()]
    else:
        pairs = [(_label(measure), measure) for measure in map(_check_measure, measures)]
    labelled: dict[str, Measure] = {}
    for label, measure in pairs:
        owner = label if label in STUDY_MEASURES else labelled.get(label, measure)
        if owner != measure:
            raise ValueError(
                f"Two different measures are called {label!r}. "
                "Tell them apart with a dictionary: {'a label': measure, ...}."
            )
        labelled[label] = measure
    return labelled


def _check_measure(measure: Measure) -> Measure:
    return measure if callable(measure) else check_choice("measure", measure, STUDY_MEASURES)


def _label(measure: Measure) -> str:
    return measure if isinstance(measure, str) else getattr(measure, "__name__", repr(measure))


def fit_trials(setting: Setting, repetition: int) -> list[Trial]:
    """Fit one repetition by Appendix C's protocol, and return an unscored trial per criterion."""
    X, classes, columns = setting.sample(repetition)
    sweep = fit_mixtures(
        X,
        range(1, setting.max_components + 1),
        family=setting.family,
        preset="paper",
        random_state=setting.seeds(repetition)[1],
        n_jobs=1,
        momentum=setting.momentum,
    )
    trials = []
    for criterion in CRITERIA:
        fit = sweep.best(criterion)
        parameters = pack(fit.mixture)
        counts = class_counts(fit.mixture.predict(X), classes, len(parameters), noise=NOISE)
        minimum = minimum_misclassification(counts, _n_clusters(counts))
        fitted = (columns, parameters, float(fit.log_likelihood), counts, float(minimum))
        trials.append(Trial(repetition, criterion, *fitted, rates={}))
    return trials


def score_trial(trial: Trial, measures: Mapping[str, Measure]) -> Trial:
    """Return the trial with these measures' rates added. It needs no rows, only the counts."""
    pairs = Pairs(trial.mixture)
    rates = {label: _rate(pairs, trial.counts, measure) for label, measure in measures.items()}
    return replace(trial, rates=trial.rates | rates)


def complete_repetition(
    setting: Setting, repetition: int, trials: list[Trial], measures: Iterable[str]
) -> list[Trial]:
    """Do what a repetition still lacks: the fit if there are no trials, then the missing scores."""
    return [
        score_trial(trial, {name: name for name in measures if name not in trial.rates})
        for trial in trials or fit_trials(setting, repetition)
    ]


def _rate(pairs: Pairs, counts: np.ndarray, measure: Measure) -> float:
    if isinstance(measure, str) and measure in FLOORED:
        tree = merge(pairs, FLOORED[measure], density_floor=DENSITY_FLOOR)
    else:
        tree = merge(pairs, measure)
    return float(misclassification_of_cut(counts, tree.cut(_n_clusters(counts))))


def _n_clusters(counts: np.ndarray) -> int:
    """One cluster for each class, unless the criterion chose fewer components than that."""
    return min(counts.shape)

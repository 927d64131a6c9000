"""The parts of a report, in order. The chapter displays them, and the web page collects them."""

from hybridlib import __version__
from hybridlib.display import escape, say, show, table
from hybridlib.report import findings, summaries
from hybridlib.report.analysis import Report
from hybridlib.report.plots import plot_criterion, plot_model_tree, plot_rows
from hybridlib.report.selection import NO_LABEL
from hybridlib.tables.remarks import counted, listed

_MOST_COLUMNS = 15
_MOST_CLUSTERS = 25
_MOST_REASONS = 8
_MOST_COMPONENTS = 100  # the explorer's limit


def verdict(report: Report) -> None:
    model, selection = report.model, report.selection
    basis = report.source.name, model, selection, report.by_measure, report.stability
    say(findings.headline(*basis, verdict=report.verdict))
    steps = [*report.warnings, *findings.cautions(model, selection), *model.notes_]
    steps.append(findings.next_step(model, report.verdict, report.stability))
    say("**What to check, and what to try next**\n\n" + findings.bullets(steps))


def picture(report: Report) -> None:
    model, selection = report.model, report.selection
    view = summaries.best_view(selection.X, model.labels_)
    ax = plot_rows(selection.values[view], model.labels_, log=selection.logged)
    alt = f"The rows, coloured by cluster, along {' and '.join(view)}."
    show(ax, findings.view_caption(model, selection.X, view), alt)


def clusters(report: Report) -> None:
    model, selection = report.model, report.selection
    if model.n_clusters_ == 1:
        return
    sentences = findings.portraits(selection.values, model.labels_)
    say("\n".join(f"- {sentence}" for sentence in sentences[:_MOST_CLUSTERS]))
    if len(sentences) > _MOST_CLUSTERS:
        say("The smaller clusters are in the labels file.")
    ranked = summaries.separation(selection.X, model.labels_).index
    shown = model.labels_ < _MOST_CLUSTERS
    table(
        summaries.quartiles(
            selection.values.loc[shown, ranked[:6]], model.labels_[shown]
        ).reset_index(),
        "Each cluster's median, with the range of its middle half in brackets. The columns that "
        "separate the clusters best come first."
        + f" These are 6 of the {len(ranked):,}."
        * (len(ranked) > 6),
    )
    if (classes := selection.classes) is not None:
        counts = summaries.against_classes(model.labels_, classes).reset_index()
        table(counts, f"Rows by cluster and by {escape(classes.name)}, which the fit never saw.")
        say(findings.against_classes(model, classes))
    elif related := summaries.related_columns(selection, model.labels_):
        say(
            f"The clusters go with {listed(f'**{escape(name)}**' for name in related)}, which the "
            "fit never saw. The option label= compares them with such a column."
        )


def stability(report: Report) -> None:
    model, refits = report.model, report.stability
    if model.n_clusters_ > 1 and refits is not None and refits.overlaps.size:
        sizes = summaries.describe_clusters(model, report.selection.X)[["rows", "uncertain rows"]]
        caption = (
            f"{findings.stability_caption(refits)} A row is uncertain if its cluster has a "
            f"probability below {summaries.SURE:.0%}."
        )
        table(sizes.join(refits.to_frame()).reset_index(), caption, formats="{:.2f}")
    say(findings.on_stability(model, refits))


def reading(report: Report) -> None:
    selection = report.selection
    say(findings.what_was_read(report.source.name, selection.table))
    overview = selection.values.iloc[:, :_MOST_COLUMNS].agg(["min", "median", "max"]).T
    if selection.logged:
        overview["scale"] = [_scale(selection.logged.get(name)) for name in overview.index]
    n_columns = selection.X.shape[1]
    which = (
        f"The first {_MOST_COLUMNS} of the {n_columns:,}" if n_columns > len(overview) else "The"
    )
    table(
        overview.rename_axis("column").reset_index(),
        f"{which} columns that were clustered. Are these the values that you expect?",
    )
    if selection.unused:
        table(selection.columns_left_out(), "Columns left out. The option columns= overrules this.")
    if (incomplete := selection.rows_left_out()).empty:
        say("Every row is complete, and was used.")
    else:
        table(
            incomplete.head(_MOST_REASONS),
            "Rows with gaps. They did not shape the clusters, but each was given one by the "
            "columns that it has, if it has any."
            + " The labels file lists the rest."
            * (len(incomplete) > _MOST_REASONS),
        )


def method(report: Report) -> None:
    model = report.model
    K = model.mixture_.n_components
    if summaries.by_connectivity(model):
        say(f"{findings.choice_of_k(model)} {findings.choice_of_clusters(model)}")
        return
    show(
        plot_criterion(model.sweep_, K),
        "BIC for each mixture that was fitted, on a scale that is logarithmic above 10. Lower is "
        "better. Components cost fewer parameters if they all have one shape (*tied*), or are "
        f"drawn towards one (*shrunk*). The dashed line marks the mixture used, with *K* = {K}.",
        f"Lines of BIC against the number of components, with a dashed line at {K}.",
    )
    say(f"{findings.choice_of_k(model)} {findings.choice_of_clusters(model)}")
    if model.n_clusters_ < K:
        show(
            plot_model_tree(model),
            "The merge tree. Read it upwards: each bar joins two groups of components. The groups "
            "below the dashed line are the clusters.",
            f"A tree that joins {K} components, cut to leave {model.n_clusters_}.",
        )
    if report.by_measure["rows moved"].any():
        caption = (
            "What each measure would change, if it alone chose the merges, whatever the valleys."
        )
        table(report.by_measure.reset_index(), caption, formats={"rows moved": "{:.1%}"})
    if model.n_clusters_ > 1:
        say(findings.on_measures(model, report.by_measure))


def explorer_html(report: Report) -> str:
    """The merge explorer, with up to 3,000 of the rows. Empty if it cannot show the model."""
    from hybridlib.display import MergeExplorer

    selection = report.selection
    view = summaries.best_view(selection.X, report.model.labels_)
    if report.model.mixture_.n_components > _MOST_COMPONENTS or report.by_measure.empty:
        return ""
    classes = selection.classes
    few = classes if classes is not None and 1 < classes.nunique() <= 12 else None
    axes = view if len(view) == 2 else None
    return MergeExplorer(report.model, selection.X, few, columns=axes, noise=NO_LABEL).to_html()


def labels(report: Report, name: str) -> None:
    say(
        f"**{escape(name)}** holds all {counted(len(report.selection.used), 'row')} as they were "
        "typed, with each one's cluster and the probability of that cluster."
    )


def settings(report: Report) -> None:
    # Only for the header does None differ from the default.
    given = [f"{k}={v!r}" for k, v in report.settings.items() if v is not None or k == "header"]
    say(f"Made by hybridlib {__version__}, with the options {escape(listed(given, 30))}.")


def _scale(offset: float | None) -> str:
    if offset is None:
        return "as it is"
    return "logarithmic" + f", after adding {offset:g}" * bool(offset)

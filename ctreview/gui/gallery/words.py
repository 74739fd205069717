"""What the gallery says of its page, and of a sample that is under way."""

from ctreview.core.words import counted
from ctreview.review.audit.page_view import PageView
from ctreview.review.audit.settling import SampleProgress
from ctreview.review.cases.verdicts import CHECK_EDGES
from ctreview.review.model.samples import GROUP_OF
from ctreview.scoring.bounds import ALLOWED_WRONG


def headline(page: PageView) -> str:
    sample = page.sample
    if not page.tiles:
        return "The sample is complete." if sample else "No case is left here."
    place = f"{page.first + 1:,}–{page.first + len(page.tiles):,} of {page.total:,}"
    if not sample and any(tile.status in ("", CHECK_EDGES) for tile in page.tiles):
        place += " still to do"  # which is not the count of all cases, as in the status bar
    if misfits := sum(tile.status == CHECK_EDGES for tile in page.tiles):
        return f"{place}. Check the edges of {counted(misfits, 'case')}. Accepting keeps what is blue."
    if returned := sum(tile.was_odd and not tile.status for tile in page.tiles):
        which = "These are" if returned == len(page.tiles) else f"{returned} of these are among"
        return f"{place}. {which} the odd ones that you marked before. Look again, then decide."
    return f"{place}{' of the sample' if sample else ''}. Mark the odd ones, then decide the rest."


def empty_page(page: PageView, *, is_of_project: bool) -> str:
    if page.sample and page.sample.bound is None:
        return "A session of this sample is not in the gallery. Give the sample up, and draw another."
    if page.sample:
        step = next_step_of_sample(page.sample).rstrip("…")
        return f"{sample_state(page.sample)}\n\nPress Shift+S to {step.lower()}."
    decided, cases = page.progress
    if decided < cases:
        return (
            "Nothing that passes the filter is left to do. Show all kinds to see the other "
            f"{counted(cases - decided, 'case')}."
        )
    return "Every case is decided." + (
        " To look at some again, choose their status above." if not (page.blind or is_of_project) else ""
    )


def sample_state(progress: SampleProgress) -> str:
    sample, wrong = progress.sample, len(progress.wrong)
    seen, group = progress.drawn - len(progress.unseen), GROUP_OF[sample.verdict]
    if progress.bound is None:
        doomed = " That is too many, so you may give this sample up now." if wrong > ALLOWED_WRONG else ""
        return f"Sample of {group}: {seen:,} of {progress.drawn:,} seen, {wrong} against.{doomed}"
    found = (
        f"{wrong} of {progress.drawn:,} went against the group. With 95% confidence, at most "
        f"{progress.bound:.2%} of the other {len(progress.rest):,} {group} are wrong"
    )
    return (
        f"{found}."
        if progress.holds
        else f"{found}, which is over the {sample.tolerance:.1%} that you chose."
    )


def next_step_of_sample(progress: SampleProgress | None) -> str:
    if progress is None:
        return "Settle by a sample…"
    if progress.holds:
        return f"{progress.sample.verdict.capitalize()} the other {len(progress.rest):,}"
    return "Try a narrower group…"

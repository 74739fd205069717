"""Where the reviews of a recording are kept.

`T2M.edf` has `T2M.edf.ctreview`. Each further animal in the file has a tag, as in
`T2M.edf.channel-EEG 2.ctreview`; the first one's tag is empty. A person's own review adds their name to
the tag, as in `T2M.edf.reviewer-AB.ctreview`.
"""

import glob
import os
import re
import zlib
from itertools import count
from pathlib import Path

from ctreview.core.errors import warn
from ctreview.core.files import replacing
from ctreview.core.folders import stand_in_folder
from ctreview.sources.guard import REVIEW_SUFFIX

UNSAVED = "unsaved"  # in the name of a copy that holds what the review itself could not take
_PERSON = ".reviewer-"
_TAG = r"(?:\.channel-[^.]*)?(?:\.reviewer-[^.]*)?"
_REVIEW_NAME = re.compile(rf"(.+?)({_TAG}){re.escape(REVIEW_SUFFIX)}", re.DOTALL)
_POINTER_NAME = re.compile(rf"kept-in({_TAG})\.txt")
_LONGEST_TAG = 40


def is_review(path: Path) -> bool:
    return path.suffix.lower() == REVIEW_SUFFIX


def split_name(review: Path) -> tuple[str, str]:
    """Return the name of the recording that a review is named after, and its tag."""
    match = _REVIEW_NAME.fullmatch(review.name)
    return (match[1], match[2]) if match else (review.stem, "")


def review_beside(recording: Path, tag: str = "") -> Path:
    return recording.with_name(recording.name + tag + REVIEW_SUFFIX)


def own_review(review: Path, person: str) -> Path:
    """Return where a person's own review lies, beside that of the session."""
    return review.with_name(review.stem + person_tag(person) + REVIEW_SUFFIX)


def person_tag(person: str | None) -> str:
    """Return what a person's own review adds to the animal's tag. The session's review adds nothing."""
    if person is None:
        return ""
    word = _as_word(person)
    if word != person or word != word.upper():  # names that differ only so must not share a file
        word += f" {zlib.crc32(person.encode(errors='replace')):08x}"
    return _PERSON + word


def animal_tag(tag: str) -> str:
    """Return a review's tag without its person."""
    return tag.partition(_PERSON)[0]


def review_in_data_folder(recording: Path, tag: str = "") -> Path:
    """Return the place for the review of a recording whose own folder is read-only."""
    return _own_folder(recording) / review_beside(recording, tag).name


def reviews_of(recording: Path) -> dict[str, Path]:
    """Return the session's review of each animal, by tag."""
    return {tag: path for tag, path in all_reviews_of(recording).items() if tag == animal_tag(tag)}


def all_reviews_of(recording: Path) -> dict[str, Path]:
    """Return the reviews by tag. One kept elsewhere hides one in the data folder, and that one beside."""
    if not recording.name:
        return {}
    found: dict[str, Path] = {}
    for folder in (recording.parent, _own_folder(recording)):
        first = folder / review_beside(recording).name
        if os.path.lexists(first):
            found[""] = first
        for path in folder.glob(f"{glob.escape(recording.name)}.*{REVIEW_SUFFIX}"):
            name, tag = split_name(path)
            if name == recording.name:
                found[tag] = path
    for pointer in _own_folder(recording).glob("kept-in*.txt"):
        place, match = Path(os.fsdecode(pointer.read_bytes())), _POINTER_NAME.fullmatch(pointer.name)
        if match and os.path.lexists(place):
            found[match[1]] = place
        else:
            warn(f"The review of {recording.name} was last kept in {place}, which is not there now.")
    return dict(sorted(found.items()))


def free_tag(recording: Path, channel: str | None) -> str:
    """Return a tag for the new review of a further animal."""
    taken = {animal_tag(tag).casefold() for tag in all_reviews_of(recording)}
    word = _as_word(channel or "")
    tags = (f".channel-{word}" if number == 1 else f".channel-{word} ({number})" for number in count(1))
    return next(tag for tag in tags if tag.casefold() not in taken)


def note_review_place(recording: Path, tag: str, review: Path) -> None:
    """Make `reviews_of` find a review that is kept somewhere else."""
    if review.resolve() != all_reviews_of(recording).get(tag, review_beside(recording, tag)).resolve():
        with replacing(_own_folder(recording) / f"kept-in{tag}.txt", make_folder=True) as draft:
            draft.write_bytes(os.fsencode(review.resolve()))


def orphans_beside(recording: Path) -> list[Path]:
    """Return the reviews in its folder that are named after a file of the same kind which is not there."""
    orphans = []
    for path in sorted(recording.parent.glob(f"*{REVIEW_SUFFIX}")):
        named = path.parent / split_name(path)[0]
        if named.suffix.lower() == recording.suffix.lower() and not os.path.lexists(named):
            orphans.append(path)
    return orphans


def rescue_folders(review: Path) -> list[Path]:
    """Return where a copy goes when the review itself cannot be written to, in the order of trying."""
    return [review.parent, _own_folder(review)]


def rescued_copies(review: Path) -> list[Path]:
    pattern = f"{glob.escape(review.stem)}.{UNSAVED}-*{REVIEW_SUFFIX}"
    return [path for folder in rescue_folders(review) for path in sorted(folder.glob(pattern))]


def _as_word(name: str) -> str:
    return re.sub(r"[^\w -]", "_", name)[:_LONGEST_TAG].strip()


def _own_folder(path: Path) -> Path:
    return stand_in_folder("reviews", path)

"""What the project's page calls the roles of columns, and how it sums up the protocol."""

from ctreview.core.words import counted
from ctreview.detection.sought import SOUGHT
from ctreview.project.blinding import NO_LOCK
from ctreview.project.view import ProjectView

ROLE_TITLES = {
    "session": "File or folder",
    "animal": "Animal",
    "date": "Date",
    "day": "Day",
    "box": "Box",
    "channel": "Channel",
    "group": "Group",
    "factor": "Factor",
    "dose_level": "Dose level",
    "dose_at": "Dose, on the clock",
    "dose_s": "Dose, from start",
    "lights_on": "Lights on",
    "lights_off": "Lights off",
    "unused": "Not used",
}
ROLE_TIPS = {
    "session": "A file of the session, or a folder above it.",
    "animal": "Sessions with the same name here are of one animal.",
    "channel": "The animal's channel, or several with commas between.",
    "group": "Such as a treatment or a genotype. An animal may be in several.",
    "factor": "Up to two factors, such as genotype and treatment, make up the groups.",
    "dose_level": "It splits a group that has several doses.",
    "dose_at": "Such as 10:30; with its date in a recording of several days.",
    "dose_s": "From the recording's start, such as 1800 (seconds) or 30 min.",
    "lights_on": "A time of day, such as 07:00.",
    "lights_off": "A time of day, such as 19:00.",
    "unused": "It is kept, and the results pass over it.",
}


def describe_project(view: ProjectView) -> str:
    project = view.project
    sentences = [view.contents]
    if view.is_blinded:
        sentences.append(f"Blind to treatment. {NO_LOCK}")
    elif project.sheet.typed:
        sentences.append(f"The design is {project.sheet.typed.path.name}.")
    elif not project.table.rows:
        sentences.append("No sheet of animals was found: choose or enter one under Design.")
    if sought := SOUGHT.get(project.settings.protocol.sought or ""):
        sentences.append(f"Looking for {sought.title[0].lower()}{sought.title[1:]}.")
    for scorer in project.settings.second_scorers:
        whose = "These are your" if scorer.name == project.reviewer else f"{scorer.name} also scores"
        sentences.append(f"{whose} {counted(len(scorer.sessions), 'session')}, drawn at random.")
    return " ".join(sentences)


def next_step(view: ProjectView) -> str:
    if not view.is_confirmed:
        return "Are these your sessions? Confirming moves and changes none of your files."
    if view.next_unfinished() is None:
        step = "Unblind it to see the results" if view.is_blinded else "The results are ready"
        return f"{view.progress}. {step}."
    return f"{view.progress}."

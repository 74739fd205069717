"""The features of the window. Within a section of a menu, their entries stand in this order."""

from ctreview.gui.blinding.feature import BlindingFeature
from ctreview.gui.channels.feature import ChannelsFeature
from ctreview.gui.clock.feature import ClockFeature
from ctreview.gui.days.feature import DaysFeature
from ctreview.gui.deciding.feature import DecidingFeature
from ctreview.gui.detector.feature import DetectorFeature
from ctreview.gui.dose.feature import DoseFeature
from ctreview.gui.edges.feature import EdgesFeature
from ctreview.gui.editing.feature import EditingFeature
from ctreview.gui.event_types.feature import EventTypesFeature
from ctreview.gui.exclusions.feature import ExclusionsFeature
from ctreview.gui.export.feature import ExportFeature
from ctreview.gui.feature.base import Feature
from ctreview.gui.gallery.feature import GalleryFeature
from ctreview.gui.navigation.feature import NavigationFeature
from ctreview.gui.opening.feature import OpeningFeature
from ctreview.gui.project.feature import ProjectFeature
from ctreview.gui.project_gallery.feature import ProjectGalleryFeature
from ctreview.gui.raters.feature import RatersFeature
from ctreview.gui.sampling.feature import SamplingFeature
from ctreview.gui.scorers.feature import ScorersFeature
from ctreview.gui.scores.feature import TotalsFeature
from ctreview.gui.sought.feature import SoughtFeature
from ctreview.gui.spot_check.feature import SpotCheckFeature
from ctreview.gui.states.feature import StatesFeature
from ctreview.gui.studies.feature import StudiesFeature
from ctreview.gui.video.feature import VideoFeature

FEATURES: tuple[type[Feature], ...] = (
    DecidingFeature,
    OpeningFeature,
    ProjectFeature,
    ClockFeature,
    EdgesFeature,
    EditingFeature,
    EventTypesFeature,
    ChannelsFeature,
    NavigationFeature,
    DaysFeature,
    DoseFeature,
    SoughtFeature,
    DetectorFeature,
    ExclusionsFeature,
    StatesFeature,
    GalleryFeature,
    ProjectGalleryFeature,
    SamplingFeature,
    SpotCheckFeature,
    RatersFeature,
    ExportFeature,
    VideoFeature,
    TotalsFeature,
    StudiesFeature,
    ScorersFeature,
    BlindingFeature,
)

"""A study's trade-offs: the plans in which no goal can do better unless another does worse."""

from aspira.fronts.build import DEFAULT_SECONDS, FrontInterrupted, front
from aspira.fronts.picture import front_picture
from aspira.fronts.records import Front
from aspira.fronts.views import front_status, front_view, point_view, points_table, recommended_place

__all__ = [
    "DEFAULT_SECONDS",
    "Front",
    "FrontInterrupted",
    "front",
    "front_picture",
    "front_status",
    "front_view",
    "point_view",
    "points_table",
    "recommended_place",
]

"""Regional frequency analysis: pooled records, and floods at ungauged sites."""

from hydrocore._naming import publish as _publish
from hydrocore._regional.growth import ErrorBounds, GrowthCurve, growth_curve
from hydrocore._regional.index_flood import IndexFlood, LangbeinTest, index_flood, langbein_test
from hydrocore._regional.power_law import PowerLaw, power_law
from hydrocore._regional.screening import Discordancy, Heterogeneity, discordancy, heterogeneity
from hydrocore._regional.sites import Sites, sites

__all__ = [
    "Discordancy",
    "ErrorBounds",
    "GrowthCurve",
    "Heterogeneity",
    "IndexFlood",
    "LangbeinTest",
    "PowerLaw",
    "Sites",
    "discordancy",
    "growth_curve",
    "heterogeneity",
    "index_flood",
    "langbein_test",
    "power_law",
    "sites",
]

_publish(__name__)

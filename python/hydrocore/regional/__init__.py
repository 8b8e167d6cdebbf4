"""Regional frequency analysis: pooled records, and floods at ungauged sites."""

from hydrocore._base.naming import publish as _publish
from hydrocore.regional._growth import ErrorBounds, GrowthCurve, growth_curve
from hydrocore.regional._index_flood import IndexFlood, LangbeinTest, index_flood, langbein_test
from hydrocore.regional._power_law import PowerLaw, power_law
from hydrocore.regional._screening import Discordancy, Heterogeneity, discordancy, heterogeneity
from hydrocore.regional._sites import Sites, sites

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

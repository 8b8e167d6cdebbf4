"""Sample statistics beyond the usual: tables, general moments and the Box-Cox transformation."""

from hydrocore._naming import publish as _publish
from hydrocore._statistics.boxcox import boxcox, boxcox_lambda, inverse_boxcox
from hydrocore._statistics.function_moments import function_moments
from hydrocore._statistics.grouped import GroupedMoments, grouped_moments
from hydrocore._statistics.tables import FrequencyTable, frequency_table
from hydrocore._statistics.weighted import lh_moments, partial_pwm, weighted_moment

__all__ = [
    "FrequencyTable",
    "GroupedMoments",
    "boxcox",
    "boxcox_lambda",
    "frequency_table",
    "function_moments",
    "grouped_moments",
    "inverse_boxcox",
    "lh_moments",
    "partial_pwm",
    "weighted_moment",
]

_publish(__name__)

"""Sample statistics beyond the usual: tables, general moments and the Box-Cox transformation."""

from hydrocore._base.naming import publish as _publish
from hydrocore.sample._boxcox import boxcox, boxcox_lambda, inverse_boxcox
from hydrocore.sample._function_moments import function_moments
from hydrocore.sample._grouped import GroupedMoments, grouped_moments
from hydrocore.sample._tables import FrequencyTable, frequency_table
from hydrocore.sample._weighted import lh_moments, partial_pwm, weighted_moment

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

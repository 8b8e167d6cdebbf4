"""Standardised drought indices, and the droughts that they show."""

from hydrocore._base.naming import publish as _publish
from hydrocore.drought._events import Events, events
from hydrocore.drought._index import DroughtIndex
from hydrocore.drought._indices import spei, spi, ssi

__all__ = ["DroughtIndex", "Events", "events", "spei", "spi", "ssi"]

_publish(__name__)

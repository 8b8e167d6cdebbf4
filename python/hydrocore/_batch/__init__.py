"""The one input layer, and the reporting of series that fail."""

"""What every layer may use: checks of arguments, limits, statuses and declarations."""

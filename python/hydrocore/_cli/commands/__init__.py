"""One module a command. Each turns its arguments into `Findings`."""

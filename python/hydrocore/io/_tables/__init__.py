"""Tables of any layout: where they lie in a file, and what their columns hold."""

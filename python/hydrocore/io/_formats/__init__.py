"""The formats that have a reader of their own."""

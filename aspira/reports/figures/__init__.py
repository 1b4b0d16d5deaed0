"""The pictures of a report, in Matplotlib."""

"""The views of several results side by side."""

"""Models and programs as LP and MPS files, and models from PuLP."""

"""The further work behind a report: each posterior's derivation, and the study solved again with changes."""

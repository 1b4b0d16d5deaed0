"""The database. It keeps text and knows nothing of what a study means."""

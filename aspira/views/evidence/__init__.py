"""The views of what a decision rests on: beliefs, choices, how sure it is, and how far people agree."""

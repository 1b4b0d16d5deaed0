"""The pages for plans other than the recommended one: What if, and Why not."""

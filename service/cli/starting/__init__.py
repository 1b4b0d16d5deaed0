"""The parts of `aspira new`: the table that it reads, its flags, and the questions in their place."""

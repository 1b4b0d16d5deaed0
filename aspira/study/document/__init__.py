"""The parts of a study as they are written, each of which checks itself."""

"""From a study's text to a model in arrays, and to goals in the terms of `optimize`."""

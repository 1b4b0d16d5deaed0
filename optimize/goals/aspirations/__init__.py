"""The kinds of aspiration. Each is a subclass of `base.Aspiration`, and nothing else has to list it."""

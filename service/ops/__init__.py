"""What an operator sets and watches. It imports nothing else of the service."""

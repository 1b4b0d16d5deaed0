"""What runs in a worker process. A task, its arguments and its value pickle, and it needs no database."""

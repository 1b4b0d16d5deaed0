"""What people say of one set of stances, and the defaults for what they do not."""

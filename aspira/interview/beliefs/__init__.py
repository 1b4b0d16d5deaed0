"""What people say of one goal's beliefs, and the defaults for what they do not."""

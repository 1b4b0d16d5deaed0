"""Tables of data, as people save or paste them."""

"""What a result says of a plan beyond its values: chances, losses, intervals and cautions."""

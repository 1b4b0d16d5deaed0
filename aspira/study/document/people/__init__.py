"""What named people say of a whole study: their importances, their quantiles and their choices."""

"""One expression, three kinds of number: Arb balls, mpmath floats and float64 arrays."""

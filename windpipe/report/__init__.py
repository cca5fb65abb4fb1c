"""The PDF reports, drawn from the result tables alone."""

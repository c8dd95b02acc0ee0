"""What the input tables hold, the rules they obey and the findings that report a breach."""

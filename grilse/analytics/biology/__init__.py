"""What the fish are like: the biology that an assessment uses, and summaries of samples."""

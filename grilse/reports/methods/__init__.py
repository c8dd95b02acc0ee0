"""A region's conservation requirements, candidate reference points and pre-fishery abundance."""

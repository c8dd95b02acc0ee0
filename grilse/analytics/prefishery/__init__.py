"""A region's share of pre-fishery abundance, by the methods of DFO Res. Doc. 99/91."""

"""Conservation limits by the methods of DFO Res. Doc. 2006/071."""

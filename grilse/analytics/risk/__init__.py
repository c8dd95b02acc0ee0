"""Monte Carlo risk analysis of each assessment (Res. Doc. 2000/044, Table 7)."""

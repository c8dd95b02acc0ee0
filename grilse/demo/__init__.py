"""Ready-made workspaces: the published data, and a simulated region."""

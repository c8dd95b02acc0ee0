"""From received files to validated rows, and the steward's ways of mending them."""

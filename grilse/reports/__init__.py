"""Results become tables, figures and sentences, and those become documents. No science here."""

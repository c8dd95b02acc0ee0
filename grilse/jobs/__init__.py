"""The nightly and season jobs, their schedule and their notifications."""

"""From result tables to tables, figures and sentences, and from those to documents."""

"""Where the tables are in a grid, which table each is, and what each row and column is for."""

"""Rules for what stops a file, a table or a cell from being read."""

from grilse.schemas.finding import Rule

UNREADABLE_FILE = Rule(
    "unreadable-file",
    "error",
    "The file is damaged, cannot be opened, or is not in a format that Grilse reads.",
    "Open it in a spreadsheet and save it again as .xlsx or CSV.",
)
ENCRYPTED_FILE = Rule(
    "encrypted-file",
    "error",
    "The workbook is protected by a password.",
    "Save a copy without the password.",
)
FILE_TOO_LARGE = Rule(
    "file-too-large",
    "error",
    "The file is past a limit on size, unpacked size, rows or cells.",
    "Split it into several files, or delete stray cells far from the data.",
)
UNRECOGNISED_FILE = Rule(
    "unrecognised-file",
    "error",
    "No header in the file matches an input table.",
    'Use the headers of a blank form, or give --table and --map "HEADER=COLUMN".',
)
NOT_A_NUMBER = Rule(
    "not-a-number",
    "error",
    "A cell of a numeric column does not hold a number.",
    "Type the number, or leave the cell blank if it was not recorded.",
)
NOT_A_DATE = Rule(
    "not-a-date",
    "error",
    "A cell of a date column does not hold a day of the calendar.",
    "Type the date as year-month-day: 1999-07-20.",
)

RULES = tuple(rule for rule in list(globals().values()) if isinstance(rule, Rule))

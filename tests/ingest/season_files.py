"""Small season files, and short ways to read what became of them."""

import io

import xlsxwriter

HEADER = "site,date,small,large\n"
ANGLING = "river,year,small_retained\n"


def day(small, number=1):
    return f"alpha-fence,2000-07-{number:02},{small},0\n"


def days(month, count, year=2000):
    return "".join(f"alpha-fence,{year}-{month:02}-{n:02},{n % 4},0\n" for n in range(1, count + 1))


def smalls(bench):
    return [small for (small,) in bench.rows("daily_counts", "small")]


def rules(bench):
    return [finding.rule for finding in bench.findings()]


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return content.getvalue()

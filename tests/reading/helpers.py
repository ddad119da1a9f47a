from rapcore.reading.reader import ReadOptions, read_table


def read(source, *answers, mission_time=1000, **more):
    """Rows may be parted by " // ". An answer is a flag and its value, as in "rows parts"."""
    options = ReadOptions()
    for answer in answers:
        options = options.answered(*answer.split(" ", 1))
    if isinstance(source, str):
        source = source.replace(" // ", "\n")
    return read_table(source, options, mission_time=mission_time, **more)


def table_of(source, *answers, **more):
    reading = read(source, *answers, **more)
    assert reading.faults == []
    return reading.table


def numbers(table, column):
    return [float(cell) if cell else None for cell in table.column(column)]


def said(reading):
    return " ".join([*reading.summary, *reading.notes, *map(str, reading.cautions)])

"""Users' text files and workbooks as tables of text, and their columns as numbers and times.

    table = read_table(path)              # reading.py; or to_table(bytes or text, source)
    at = table.find_header(lambda names: "mess_datum" in names)         # table.py
    titles, data = table.rows(at), table.below(at)
    data = data.where(data.column("mess_datum").matches(r"\\d"))        # no remarks or totals
    values = data.column("tmk").numbers()                               # column.py
    times = read_stamps(data.column("mess_datum")).times                # stamps.py

Encoding, separator, quotes and empty rows are dealt with on reading. Every row keeps its line in the file,
so that `Column.error` can point at a cell. All faults are `InputError`s that start with the file's name.

Meter and price files go further: `series.read_series` finds the dated rows (layout.py), the sheets, columns
and unit that are meant (choice.py), the rows of each series (rows.py), their times (clock.py, zone.py) and
the amounts between meter readings (counter.py). Sheets, columns and rows are chosen by the same rules
(names.py, with the topics of meanings.py). `year.on_model_year` lays twelve months of a series on the model
year, and notes on other rows are dropped (remarks.py).

`periods.read_periods` shares all up to the rows of each series, and then takes periods of any length, such as
bills. Months by name are first spelled out as dates (months.py).
"""

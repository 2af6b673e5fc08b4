"""The work of `hfctab batch`: read a logged data file in blocks, add columns, write it out.

The work passes through these modules:

    options, request                    what the user says
    source, read_csv, read_xlsx         bytes to rows of text
    header, header_rows, titles         which row is the header, and what its titles are
    inputs, columns, unit_columns       the columns that the user names, and their units
    candidates, places, pairing         the columns that the user does not name
    rows, numbers                       the rows below the header, to numbers
    later_headers, row_kinds            which of those rows stand under another header
    calculator, points, cycle_figures   numbers to results
    write, report, overlooked           the output, and what standard error says
"""

from hfctab._batch.cycle_figures import FIGURES
from hfctab._batch.options import request_from
from hfctab._batch.request import Request, UnsettledError
from hfctab._batch.run import add_columns
from hfctab._batch.table import FileForm

__all__ = ["FIGURES", "FileForm", "Request", "UnsettledError", "add_columns", "request_from"]

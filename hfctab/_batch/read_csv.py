"""Delimited text as blocks of rows, in bounded memory."""

import codecs
import csv
import io
import itertools
from collections.abc import Iterable, Iterator

from hfctab._base.text import is_mostly_utf8, unicode_encoding
from hfctab._batch.table import MAX_COLUMNS, ColumnBlock, FileForm, Row, Sheet, check_width

MAX_LINE = 100_000  # characters
_MAX_CELL_LINES = 200  # A quote that is not closed within this many lines is an ordinary character.
_DELIMITERS = ",;\t|"


def csv_tables(chunks: Iterator[bytes], form: FileForm, head_rows: int, notes: list[str]) -> list[Sheet]:
    """The file as read with each delimiter that it may have."""
    blocks = _line_blocks(_decoded(chunks, form.encoding, notes))
    start: list[str] = []
    for block in blocks:
        start += block
        if len(start) >= head_rows:
            break
    return [
        Sheet(
            head=list(itertools.chain.from_iterable(_row_blocks([start[:head_rows]], delimiter))),
            blocks=_row_blocks(itertools.chain([start], blocks), delimiter),
            delimiter=delimiter,
        )
        for delimiter in form.delimiter or _DELIMITERS
    ]


def _decoded(chunks: Iterator[bytes], stated: str | None, notes: list[str]) -> Iterator[str]:
    first = next(chunks, b"")
    encoding = stated or unicode_encoding(first) or "utf-8"
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)  # This also refuses codecs that are not text encodings.
    except LookupError:
        raise ValueError(f"--encoding {stated}: no such encoding; try utf-8, cp1252 or cp1251") from None
    decoder = codecs.getincrementaldecoder(encoding)()
    only_ascii = encoding == "utf-8"  # A code page may first show deep in the file.
    for chunk in itertools.chain([first], chunks, [b""]):
        held = decoder.getstate()[0]
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError:
            if stated or not encoding.startswith("utf-8"):
                raise ValueError(f"the file is not valid {encoding}: name its own with --encoding") from None
            guess = _likely_encoding(held + chunk) if only_ascii else "utf-8"
            reading = "its stray bytes were replaced" if guess == "utf-8" else f"was read as {guess}"
            notes.append(f"the file is not valid UTF-8, and {reading}; if that is wrong, use --encoding")
            decoder = codecs.getincrementaldecoder(guess)(errors="replace")
            text = decoder.decode(held + chunk)
        only_ascii &= text.isascii()
        yield text


def _likely_encoding(data: bytes) -> str:
    """The encoding in which `data` has a degree sign before C or F. The numbers are the same in all."""
    for encoding in ("utf-8", "gbk", "cp932", "cp949", "cp950", "cp1252", "cp850", "mac-roman"):
        signs = (sign.encode(encoding, errors="ignore") for sign in ("°C", "°F", "℃"))
        if any(sign and sign in data for sign in signs):
            return encoding
    return "utf-8" if is_mostly_utf8(data) else "cp1252"


def _line_blocks(texts: Iterable[str]) -> Iterator[list[str]]:
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    unfinished, count = "", 0
    for text in itertools.chain(texts, ["\n"]):
        # Byte-order marks recur where files were joined; Ctrl-Z ends a DOS file. Zero is kept free
        # so that a column can be searched as one string.
        text = newlines.decode(text).replace("\ufeff", "").replace("\x1a", "").replace("\0", "\ufffd")
        lines = (unfinished + text).split("\n")
        if max(map(len, lines)) > MAX_LINE:
            number = next(i for i, line in enumerate(lines, count + 1) if len(line) > MAX_LINE)
            raise ValueError(f"line {number} is longer than {MAX_LINE} characters, which is the limit")
        unfinished = lines.pop()
        count += len(lines)
        yield lines


def _row_blocks(blocks: Iterable[list[str]], delimiter: str) -> Iterator[ColumnBlock | list[Row]]:
    pending: list[str] = []
    count = 0
    for block in itertools.chain(blocks, [None]):
        if block and not pending and (grid := _as_grid(block, delimiter)):
            count += len(grid)
            yield grid
            continue
        rows, pending = _split(pending + (block or []), delimiter, final=block is None)
        check_width(rows, count)
        count += len(rows)
        yield rows


def _as_grid(lines: list[str], delimiter: str) -> ColumnBlock | None:
    """The cells of `lines`, if none is quoted and every line has as many."""
    widths = set(map(str.count, lines, itertools.repeat(delimiter)))
    width = widths.pop() + 1
    joined = delimiter.join(lines)
    if widths or width > MAX_COLUMNS or delimiter == " " or '"' in joined:
        return None
    cells = joined.split(delimiter)
    return ColumnBlock([cells[i::width] for i in range(width)])


def _split(lines: list[str], delimiter: str, final: bool) -> tuple[list[Row], list[str]]:
    """The rows in `lines`, and the last lines if they may hold a quoted cell that goes on."""
    if delimiter == " ":
        lines = [line.strip(" ") for line in lines]
    elif '"' not in "".join(lines):
        return [line.split(delimiter) for line in lines], []
    ended = [line + "\n" for line in lines]
    rows: list[Row] = []
    done = 0
    while done < len(lines):
        window = ended[done : done + _MAX_CELL_LINES]
        reader = csv.reader(window, delimiter=delimiter, skipinitialspace=True, strict=True)
        start = done
        try:
            for row in reader:
                rows.append(row)
                done = start + reader.line_num
        except csv.Error:
            if done > start:
                continue  # Give the row that failed a whole window of its own.
            if not final and reader.line_num == len(window) < _MAX_CELL_LINES:
                break
            rows.append(_split_misquoted(lines[done], delimiter))
            done += 1
    return rows, lines[done:]


def _split_misquoted(line: str, delimiter: str) -> Row:
    """A line with a stray quote stays one row: it must not swallow the rows after it."""
    if line.count('"') % 2:
        return line.split(delimiter)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))

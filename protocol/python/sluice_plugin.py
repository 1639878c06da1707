"""Write a Sluice plugin as one function.

    import sluice_plugin

    def energy(row, config):
        return {"energy": row["cpu/energy"] + row["memory/energy"]}

    sluice_plugin.serve(each=energy)

The same file speaks the worker protocol, the once protocol, and so the Impact Framework's Shell
model. It is one module so that it can be copied, and imports little so that it starts fast.
"""

from __future__ import annotations

import _thread
import json
import os
import re
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, BinaryIO, Callable, Dict, Iterable, Mapping, NoReturn

    Row = Dict[str, Any]
    Each = Callable[[Row, Row], Mapping[str, Any]]
    Batch = Callable[[list[Row], Row], Iterable[Mapping[str, Any]]]
else:
    Row = dict

__version__ = "0.1.0"
__all__ = ["ConfigError", "InputValidationError", "Row", "log", "progress", "serve"]

_PROTOCOL_VERSION = 1
_CHUNK_ROWS = 1000
_CHUNK_BYTES = 1 << 20
_ORPHAN_GRACE_SECONDS = 2
_BY_HAND = """\
{0} is a Sluice plugin: it reads rows on stdin and prints rows on stdout.
Name it as the command of a Shell plugin in a manifest, or try it:
  echo '[{{"timestamp": "2026-01-01T00:00:00Z", "duration": 60}}]' | python3 {0}
  sluice conform --protocol worker -- python3 {0}"""


class InputValidationError(Exception):
    """A row is unfit. An exception named after any IF error class gives the run that class."""


class ConfigError(Exception):
    """The plugin's config is unfit."""


def serve(
    each: Each | None = None,
    *,
    batch: Batch | None = None,
    setup: Callable[[Row], object] | None = None,
    metadata: Mapping[str, Any] | None = None,
    name: str | None = None,
    version: str | None = None,
) -> None:
    """Serve rows until stdin ends. Give one of `each` and `batch`.

    each(row, config) returns the fields to add or change, from that row alone.
    batch(rows, config) gets a whole series, and returns rows.
    setup(config) runs once in each process, before any row.
    metadata has the form of a manifest's parameter-metadata; only a worker can declare it.
    """
    if (each is None) == (batch is None):
        raise TypeError("give serve() one function: each=f or batch=f")
    if os.isatty(0):
        print(_BY_HAND.format(sys.argv[0]), file=sys.stderr)
        sys.exit(2)
    plugin = _Plugin(each, batch, setup)
    _wire.take_stdout()
    with _take_stdin() as stdin:
        if _protocol == "worker":
            _wire.greet("batch" if each is None else "each", name, version)
            _serve_worker(plugin, stdin, metadata)
        else:
            _serve_once(plugin, stdin)


def log(message: object, level: str = "info") -> None:
    """Show a line in the host's log. The level is debug, info, warning or error."""
    if level not in ("debug", "info", "warning", "error"):
        raise ValueError(f"{level!r} is no level; use debug, info, warning or error")
    if _wire.greeted:
        _wire.send({"type": "log", "level": level, "message": str(message)})
    elif level != "debug":
        print(message if level == "info" else f"{level}: {message}", file=sys.stderr)


def progress(done: float, total: float | None = None, message: str | None = None) -> None:
    """Say how far a long call has come. Only a worker's host shows it."""
    if _wire.greeted:
        _wire.send({"type": "progress", "done": done, "total": total, "message": message})


# The pipes


def _plain(value: Any) -> Any:
    """Convert what json cannot: NumPy's values, dates, decimals and other mappings."""
    for method in ("tolist", "isoformat", "__float__"):
        if hasattr(value, method):
            return getattr(value, method)()
    if hasattr(value, "keys"):
        return dict(value)
    raise TypeError(
        f"a row cannot hold a {type(value).__name__}; use text, numbers, booleans, lists and dicts"
    )


_encode = json.JSONEncoder(separators=(",", ":"), default=_plain).encode


class _Wire:
    """The real stdout. Everything else that the process or its children print goes to stderr."""

    def __init__(self) -> None:
        self.descriptor = -1
        self.greeted = False
        self._lock = _thread.allocate_lock()

    def take_stdout(self) -> None:
        if self.descriptor < 0:
            self.descriptor = os.dup(1)
            os.dup2(2, 1)
            sys.stdout.flush()
            sys.stdout = sys.stderr

    def greet(self, mode: str, name: str | None, version: str | None) -> None:
        self.write("\n")  # Ends any half line that was printed before the import.
        self.send({
            "type": "hello",
            "protocol": _PROTOCOL_VERSION,
            "mode": mode,
            "name": name or os.path.basename(sys.argv[0]),
            "version": version,
            "sdk": "python " + __version__,
        })
        self.greeted = True
        _thread.start_new_thread(self._exit_with_host, ())

    def send(self, message: Row) -> None:
        self.write(_encode(message) + "\n")

    def send_result(self, call: int, rows: list[Row], more: bool = False) -> None:
        if len(rows) <= _CHUNK_ROWS:
            line = _encode({"type": "result", "id": call, "rows": rows, "more": more})
            if len(line) <= _CHUNK_BYTES or len(rows) == 1:
                self.write(line + "\n")
                return
        size = min(_CHUNK_ROWS, len(rows) // 2)
        for start in range(0, len(rows), size):
            self.send_result(call, rows[start:start + size], more or start + size < len(rows))

    def write(self, text: str) -> None:
        pending = memoryview(text.encode())
        with self._lock:
            try:
                while pending:
                    pending = pending[os.write(self.descriptor, pending):]
            except BrokenPipeError:
                sys.exit(1)

    def _exit_with_host(self) -> None:
        """A busy worker does not see stdin end, but can tell that stdout has lost its reader."""
        import select
        import time

        if hasattr(select, "poll"):
            watch = select.poll()
            watch.register(self.descriptor, 0)
            if any(events & (select.POLLERR | select.POLLHUP) for _, events in watch.poll()):
                time.sleep(_ORPHAN_GRACE_SECONDS)
                os._exit(1)


def _take_stdin() -> BinaryIO:
    """Leave user code and its children an empty stdin, so that they cannot swallow a message."""
    stdin = open(os.dup(0), "rb", buffering=1 << 16)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return stdin


# The plugin's functions


class _Plugin:
    """The user's functions, and the index of the row that `each` is working on."""

    def __init__(
        self, each: Each | None, batch: Batch | None, setup: Callable[[Row], object] | None
    ) -> None:
        self.each = each
        self.batch = batch
        self.setup = setup
        self.failed_row: int | None = None

    def run(self, rows: list[Row], config: Row) -> list[Row]:
        self.failed_row = None
        if self.batch is not None:
            given: Any = self.batch(rows, config)
            if isinstance(given, (dict, str)) or not hasattr(given, "__iter__"):
                raise TypeError(f"batch must return a list of rows, not {type(given).__name__}")
            return [_as_row(row, "a row of batch") for row in given]  # A generator may reuse one.
        each = self.each
        assert each is not None
        changes: list[Row] = []
        try:
            for row in rows:
                fields = each(row.copy(), config)
                if type(fields) is dict and row.keys().isdisjoint(fields):
                    changes.append(fields.copy())  # The function may reuse its dict.
                else:
                    changes.append(_changed(row, _as_row(fields, "the result of each")))
        except Exception:
            self.failed_row = len(changes)
            raise
        return changes

    def describe(self, error: Exception) -> Row:
        import traceback

        frames = error.__traceback__
        while frames is not None and frames.tb_frame.f_globals is globals():
            frames = frames.tb_next
        trace = traceback.format_exception(type(error), error, frames) if frames else []
        return {
            "type": "error",
            "class": type(error).__name__,
            "message": str(error),
            "row": self.failed_row,
            "trace": "".join(trace),
        }


def _as_row(value: Any, what: str) -> Row:
    if not hasattr(value, "keys"):
        found = "None; is a return missing?" if value is None else type(value).__name__
        raise TypeError(f"{what} must be a dict of fields ({{}} for none), not {found}")
    return dict(value)


def _changed(row: Row, fields: Row) -> Row:
    """A list or dict always counts as changed, since it may have been altered in place."""
    return {
        key: value
        for key, value in fields.items()
        if key not in row
        or isinstance(value, (list, dict))
        or value.__class__ is not row[key].__class__
        or value != row[key]
    }


# The two protocols


def _serve_worker(plugin: _Plugin, stdin: BinaryIO, metadata: Mapping[str, Any] | None) -> None:
    config: Row = {}
    rows: list[Row] = []
    node = ""
    for line in stdin:
        if line.isspace():
            continue
        try:
            message = json.loads(line)
            kind = message["type"]
        except (ValueError, TypeError, KeyError) as error:
            sys.exit(f"stdin holds a line that is not a message: {error!r}")
        try:
            if kind == "configure":
                config = message["config"]
                if plugin.setup is not None:
                    plugin.setup(config)
                _wire.send({"type": "ready", "metadata": metadata})
            elif kind == "call":
                rows += message["rows"]
                if not message.get("more"):
                    series, rows = rows, []
                    if message.get("node", node) != node:
                        node = message["node"]
                        os.environ["SLUICE_NODE"] = os.fsdecode(node.encode(errors="replace"))
                    settings = message.get("settings")
                    result = plugin.run(series, {**config, **settings} if settings else config)
                    _wire.send_result(message["id"], result)
        except Exception as error:
            _wire.send({**plugin.describe(error), "id": message.get("id")})


def _serve_once(plugin: _Plugin, stdin: BinaryIO) -> None:
    form = os.environ.get("SLUICE_FORMAT", "yaml")
    try:
        rows = _read_rows(stdin.read().decode("utf-8-sig"), form)
    except ValueError as error:
        sys.exit(f"stdin does not hold rows as {form}: {error}")
    try:
        config = json.loads(os.environ.get("SLUICE_CONFIG", "{}"))
        if plugin.setup is not None:
            plugin.setup(config)
        result = plugin.run(rows, config)
        if plugin.each is not None:
            result = [{**row, **changes} for row, changes in zip(rows, result)]
        _wire.write(_write_rows(result, form))
    except Exception as error:
        failure = plugin.describe(error)
        place = "" if plugin.failed_row is None else f"failed on row {plugin.failed_row + 1}\n"
        sys.exit(place + (failure["trace"].rstrip() or f"{failure['class']}: {error}"))


# Formats of the once protocol


def _read_rows(text: str, form: str) -> list[Row]:
    if form == "csv":
        return _read_csv(text)
    if form == "jsonl" or text.lstrip().startswith("{"):
        rows = [json.loads(line) for line in text.split("\n") if line.strip()]
    elif form == "json" or text.lstrip().startswith("["):
        rows = json.loads(text)
    else:
        rows = _BlockYaml(text).document()
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise ValueError("expected a list of maps")
    return rows


def _write_rows(rows: list[Row], form: str) -> str:
    if form == "csv":
        return _write_csv(rows)
    if form == "jsonl":
        return "".join(_encode(row) + "\n" for row in rows) or "[]\n"
    text = _encode(rows)
    if _protocol is None and ("NaN" in text or "Infinity" in text):
        # The Impact Framework reads this as YAML, which has other names for them.
        names = {"NaN": ".nan", "Infinity": ".inf"}
        text = re.sub(r'"(?:[^"\\]|\\.)*"|NaN|Infinity', lambda m: names.get(m[0], m[0]), text)
    return text + "\n"


def _read_csv(text: str) -> list[Row]:
    import csv
    import io

    csv.field_size_limit(2**31 - 1)
    try:
        records = list(filter(None, csv.reader(io.StringIO(text, newline=""), strict=True)))
    except csv.Error as error:
        raise ValueError(error) from None
    if any(len(cells) != len(records[0]) for cells in records):
        raise ValueError("a record has more or fewer cells than the header")
    return [dict(zip(records[0], map(_from_cell, cells))) for cells in records[1:]]


def _from_cell(cell: str) -> Any:
    if re.fullmatch(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?|true|false", cell):
        value = json.loads(cell)
        return cell if abs(value) == float("inf") else value
    return cell or None


def _write_csv(rows: list[Row]) -> str:
    import csv
    import io

    columns = list({key: None for row in rows for key in row})
    text = io.StringIO()
    writer = csv.writer(text)
    if rows:
        writer.writerow(columns)
    for row in json.loads(_encode(rows)):
        values = (row.get(column) for column in columns)
        writer.writerow(v if v is None or isinstance(v, str) else _encode(v) for v in values)
    return text.getvalue()


class _BlockYaml:
    """Reads the block YAML that Sluice and js-yaml write, and refuses what it might misread.

    A dash, `?` or `:` that opens a line is overwritten with a space once it has been read, so that
    what follows it is just a line with a deeper indent.
    """

    WORDS: dict[str, Any] = {
        **dict.fromkeys(("~", "null", "Null", "NULL")),
        **dict.fromkeys(("true", "True", "TRUE"), True),
        **dict.fromkeys(("false", "False", "FALSE"), False),
        **dict.fromkeys((".nan", ".NaN", ".NAN"), float("nan")),
        **dict.fromkeys((".inf", ".Inf", ".INF", "+.inf"), float("inf")),
        **dict.fromkeys(("-.inf", "-.Inf", "-.INF"), float("-inf")),
    }
    ESCAPES = dict(zip('0abtnvfre "/\\N_LP', '\0\a\b\t\n\v\f\r\x1b "/\\\x85\xa0\u2028\u2029'))

    def __init__(self, text: str) -> None:
        self.lines = text.replace("\r\n", "\n").split("\n")
        if not self.lines[-1]:
            self.lines.pop()
        self.at = 0
        self.anchors: dict[str, Any] = {}
        quoted = r"""'[^']*(?:''[^']*)*'|"[^"\\]*(?:\\.[^"\\]*)*\""""
        self.quoted = re.compile(rf"({quoted})(?: +#.*| *)").fullmatch
        self.entry = re.compile(rf"""({quoted}|[^'"\[{{#](?:(?! #).)*?) *:(?: +|$)""").match
        self.number = re.compile(
            r"([-+]?[0-9]+)|(0x[0-9a-fA-F]+|0o[0-7]+)"
            r"|[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]+)?"
        ).fullmatch

    def document(self) -> Any:
        if self.indent() == 0 and self.lines[self.at].rstrip() == "---":
            self.at += 1
        value = self.node(-1)
        if self.indent() >= 0:
            self.fail("this line does not fit the ones above")
        return value

    def fail(self, problem: str) -> NoReturn:
        raise ValueError(f"line {min(self.at + 1, len(self.lines))}: {problem}")

    def indent(self) -> int:
        """Move to the next line with content, and return its indent; -1 at the end."""
        while self.at < len(self.lines):
            line = self.lines[self.at]
            content = line.lstrip(" ")
            if content and content[0] != "#":
                return len(line) - len(content)
            self.at += 1
        return -1

    def opens(self, mark: str, indent: int) -> bool:
        return self.indent() == indent and (
            self.lines[self.at][indent:indent + 2] in (mark, mark + " ")
        )

    def after_mark(self, indent: int) -> Any:
        self.lines[self.at] = " " * (indent + 1) + self.lines[self.at][indent + 1:]
        return self.node(indent)

    def node(self, parent: int) -> Any:
        indent = self.indent()
        if indent <= parent:
            return None
        text = self.lines[self.at][indent:]
        if self.opens("-", indent):
            return self.sequence(indent)
        if text.startswith("? ") or (text[0] != "&" and self.entry(text)):
            return self.mapping(indent)
        return self.value(text, parent, False)

    def sequence(self, indent: int) -> list[Any]:
        items = []
        while self.opens("-", indent):
            items.append(self.after_mark(indent))
        return items

    def mapping(self, indent: int) -> Row:
        fields: Row = {}
        while self.indent() == indent:
            text = self.lines[self.at][indent:]
            if text.startswith("? "):
                key = str(self.after_mark(indent))
                value = self.after_mark(indent) if self.opens(":", indent) else None
            else:
                entry = self.entry(text)
                if entry is None or text.startswith(("- ", "\t", "<<:")):
                    self.fail("expected a key and a colon")
                key = self.unquote(entry[1]) if text[0] in "'\"" else entry[1]
                value = self.value(text[entry.end():], indent, True)
            if key in fields:
                self.fail(f"the key {key!r} comes twice")
            fields[key] = value
        return fields

    def value(self, text: str, parent: int, in_map: bool) -> Any:
        """Read what starts with `text`, the rest of the current line."""
        if text.startswith("&"):
            anchor, _, rest = text[1:].partition(" ")
            self.anchors[anchor] = self.value(rest.lstrip(" "), parent, in_map)
            return self.anchors[anchor]
        if not text or text[0] == "#":
            self.at += 1
            flush = in_map and self.opens("-", parent)
            return self.sequence(parent) if flush else self.node(parent)
        if text[0] in "|>":
            return self.block(text, parent)
        value = self.scalar(text)
        self.at += 1
        return value

    def scalar(self, text: str) -> Any:
        if text[0] in "'\"":
            quoted = self.quoted(text)
            if quoted is None:
                self.fail("the quote must close at the end of its line")
            return self.unquote(quoted[1])
        if text[0] in "[{":
            try:
                return json.loads(text)
            except ValueError:
                self.fail("what stands in brackets must be JSON")
        text = text.partition(" #")[0].rstrip(" \t")
        if text[:1] == "*" and text[1:] in self.anchors:
            import copy

            return copy.deepcopy(self.anchors[text[1:]])
        if text[:1] in "*!%@`]},\t" or ": " in text or text.startswith("- "):
            self.fail("this value needs quotes")
        number = self.number(text)
        if number is None:
            return self.WORDS.get(text, text)
        return int(text) if number[1] else int(text, 0) if number[2] else float(text)

    def unquote(self, text: str) -> str:
        if text[0] == "'":
            return text[1:-1].replace("''", "'")
        escape = r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
        plain = re.sub(escape, lambda match: self.unescape(match[1]), text[1:-1])
        return plain.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")

    def unescape(self, code: str) -> str:
        if len(code) == 1 and code not in self.ESCAPES:
            self.fail(f"\\{code} is no escape")
        return self.ESCAPES.get(code) or chr(int(code[1:], 16))

    def block(self, text: str, parent: int) -> str:
        header = re.fullmatch(r"([|>])([1-9]?)([-+]?) *", text)
        if header is None:
            self.fail("this value needs quotes")
        self.at += 1
        indent = parent + int(header[2]) if header[2] else -1
        result, previous, breaks = "", "", 0
        while self.at < len(self.lines):
            line = self.lines[self.at]
            depth = len(line) - len(line.lstrip(" "))
            if indent < 0 and depth < len(line):
                indent = max(depth, parent + 1)
            if depth < min(indent, len(line)):
                break
            line = line[indent:] if indent >= 0 else ""
            if line:
                folds = header[1] == ">" and previous[:1] not in " \t" and line[0] not in " \t"
                result += ("\n" * (breaks - 1) or " ") if folds else "\n" * breaks
                result += line
                previous, breaks = line, 0
            breaks += 1
            self.at += 1
        return result + "\n" * {"-": 0, "": 1 if previous else 0, "+": breaks}[header[3]]


# Removed, so that a program which this one starts is not taken for the plugin.
_protocol = os.environ.pop("SLUICE_PROTOCOL", None)
_wire = _Wire()
if _protocol is not None:
    _wire.take_stdout()

"""Shortens Snakemake's messages: causes in place of tracebacks, and no endless lists."""

import logging
import re
import sys
import textwrap

from gasdr.base.errors import GasdrError
from gasdr.study.folder import no_such_study

_FILES_SHOWN = 4


def _plain_cause(error: BaseException | None) -> object:
    """Our own words for an exception that Snakemake is about to print, if we have any."""
    target = re.match(r"No rule to produce (.*) \(if you use", str(error), re.DOTALL)
    if target and not target[1].startswith(("results/", "work/", "logs/")):
        return no_such_study(target[1])
    while error and not isinstance(error, GasdrError):
        error = error.__context__
    return error


def shorten(record: logging.LogRecord) -> bool:
    """A filter for Snakemake's log. Returning False drops the record."""
    if hasattr(record, "exception"):
        if cause := _plain_cause(sys.exception()):
            record.msg = f"error: {cause}"
        elif re.search(r"CalledProcessError.*/scripts/.*exit status 1\.", record.msg, re.DOTALL):
            return False  # the script has said why
    if len(files := getattr(record, "input", [])) > _FILES_SHOWN + 1:
        record.input = [*files[:_FILES_SHOWN], f"and {len(files) - _FILES_SHOWN:,} more"]
    if hasattr(record, "reason"):
        record.reason = textwrap.shorten(str(record.reason), 400, placeholder=" …")
    return True

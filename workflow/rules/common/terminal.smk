# What the terminal shows: progress in place of Snakemake's log, and causes in place of tracebacks.

from gasdr.presentation.terminal.display import ProgressDisplay
from gasdr.presentation.terminal.messages import shorten

DISPLAY = ProgressDisplay(workflow)
logger.addFilter(shorten)

#!/bin/sh
# status.sh 'COMMAND' ID
# Prints success, failed or running, for a job of submit.sh. COMMAND lists the ids of your queued
# and running jobs. A job that has left that list with no exit status was killed, and has failed.
set -eu
record=.snakemake/cluster/$2
wrapper=$(cat "$record")

finish() {
    rm -f "$record" "$record.gone" "$wrapper" "$wrapper.exit"
    echo "$1"
    exit
}

ls .snakemake/cluster >/dev/null # makes a network file system look again
if [ -s "$wrapper.exit" ]; then
    if [ "$(cat "$wrapper.exit")" = 0 ]; then finish success; else finish failed; fi
elif ! listed=$(sh -c "$1"); then
    echo "warning: the scheduler did not answer: $1" >&2
elif printf '%s\n' "$listed" | grep -qE "^ *${2%%.*}([^0-9]|\$)"; then
    rm -f "$record.gone"
elif [ -e "$record.gone" ]; then
    echo "error: job $2 left the queue without finishing. See logs/_cluster." >&2
    finish failed
else
    touch "$record.gone" # its exit status may still be on its way, so look once more
fi
echo running

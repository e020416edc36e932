#!/bin/sh
# submit.sh COMMAND... JOBSCRIPT
# Submits the job so that it records its exit status for status.sh, and prints its id: the first
# word of COMMAND's output that starts with a digit.
set -eu
records=.snakemake/cluster
mkdir -p "$records" logs/_cluster
wrapper=$(mktemp "$records/job.XXXXXXXX")

quoted() { printf "'%s'" "$(printf %s "$1" | sed "s/'/'\\\\''/g")"; }

# Take the last argument off the list.
left=$#
for argument; do
    shift
    left=$((left - 1))
    if [ "$left" -gt 0 ]; then set -- "$@" "$argument"; else jobscript=$argument; fi
done

cat >"$wrapper" <<END
#!/bin/sh
cd $(quoted "$PWD") || exit
sh $(quoted "$jobscript")
status=\$?
echo \$status >$wrapper.exit
exit \$status
END
chmod +x "$wrapper"

reply=$("$@" "$wrapper")
id=$(printf '%s\n' "$reply" | tr -cs '[:alnum:]._-' '\n' | grep '^[0-9]' | head -n 1)
if [ -z "$id" ]; then
    echo "error: $1 printed no job id, but: $reply" >&2
    exit 1
fi
rm -f "$records/$id.gone"
echo "$wrapper" >"$records/$id"
echo "$id"

#!/bin/bash
# Gathers the cases of an etawake sweep into its table. It runs when every task has ended, well or
# badly. To submit it by hand, run sbatch in this folder.
# @SETTINGS@

cd "$FOLDER" || exit 1
"$PROGRAM" table "${ARGUMENTS[@]}" --output "$OUTPUT"
status=$?
# With status 3 the table is whole too, although some points missed the tolerance.
if [ "$status" -eq 0 ] || [ "$status" -eq 3 ]; then
    rm -f submitted
else
    echo "case I belongs to task I modulo $SHARDS, whose messages are in logs/" >&2
fi
exit "$status"

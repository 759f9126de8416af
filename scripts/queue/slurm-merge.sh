#!/bin/bash
# Joins the shards of an etawake array job. It runs when every task has ended, well or badly.
# To submit it by hand, run sbatch in this folder.
# @SETTINGS@

cd "$FOLDER" || exit 1
ls shards >/dev/null # NFS then forgets that a shard was absent when it last looked
files=()
missing=0
for ((task = 0; task < SHARDS; task++)); do
    files+=("shards/$task-of-$SHARDS.h5")
    if [ ! -e "${files[task]}" ]; then
        echo "task $task did not finish: see logs/task-$task.log" >&2
        missing=$((missing + 1))
    fi
done
if [ "$missing" -gt 0 ]; then
    echo "no result, as $missing of $SHARDS shards are missing;" \
        "'etawake submit --resume' computes only those" >&2
    exit 1
fi

"$PROGRAM" merge "${ARGUMENTS[@]}" --output "$OUTPUT" "${files[@]}"
status=$?
# With status 3 the result is whole too, although some points missed the tolerance.
if [ "$status" -eq 0 ] || [ "$status" -eq 3 ]; then
    rm -f -- "${files[@]}" submitted
fi
exit "$status"

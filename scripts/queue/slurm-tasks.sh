#!/bin/bash
# An etawake array job. Each task computes one shard. Near its time limit it saves, goes back to the
# queue, and later carries on from there. To submit it by hand, run sbatch in this folder.
# @SETTINGS@

cd "$FOLDER" || exit 1
unset OMP_NUM_THREADS # the task's CPUs decide, not the shell that submitted it
restarts=${SLURM_RESTART_COUNT:-0}
if [ "$restarts" -gt 0 ]; then
    ARGUMENTS+=(--resume)
fi

# Slurm warns only this shell, which hears a signal only while the program is in the background.
near_limit=''
trap 'near_limit=yes waiting=yes; kill -USR1 "$!"' USR1
trap 'waiting=yes; kill -TERM "$!"' TERM
"$PROGRAM" run "${ARGUMENTS[@]}" --shard "$SLURM_ARRAY_TASK_ID/$SHARDS" --output "$OUTPUT" \
    --need-progress &
waiting=yes
while [ -n "$waiting" ]; do
    waiting=''
    wait "$!"
    status=$?
done

# With status 1 the program has said why another try would be in vain.
# A warning that comes before the program listens ends it with 128 plus the signal's number.
if [ -n "$near_limit" ] && { [ "$status" -eq 75 ] || [ "$status" -gt 128 ]; }; then
    if [ "$restarts" -lt "$REQUEUES" ]; then
        echo "near the time limit: going back to the queue" >&2
        # In one task SLURM_JOB_ID names the whole array, so it would not do.
        scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" && exit 75
    fi
    echo "not requeued, after $restarts restarts; 'etawake submit --resume' carries on" >&2
    exit 75
fi
exit "$status"

#!/bin/sh
# Usage: golden.sh BENCH FOLDER   Tests the chip that lives in a bench, and retries only a bench fault.
name=$(basename "$1" .ini)
mkdir -p "$2"
for attempt in 1 2 3; do
    status=0
    ledrig run --bench "$1" --chip pt6961 --wait 600s \
        --lot golden --unit "$name" --store "$2/$name.db" --out "$2/$name" || status=$?
    [ "$status" = 4 ] || break
    echo "The bench failed on attempt $attempt." >&2
done
exit "$status"

#!/bin/sh
# usage: exits.sh CODE COMMAND...    Runs the command, and fails unless it exits with exactly this code.
expected=$1
shift
"$@"
actual=$?
[ "$actual" = "$expected" ] || echo "exit code $actual, not $expected" >&2
[ "$actual" = "$expected" ]

#!/usr/bin/env bash
# How these samples of format 3 were made: `make.sh PATH/TO/moeadsl`, in an empty folder. They are never made again.
set -euo pipefail
moeadsl=$1

variables='var x in 0 .. 2; int k in 0 .. 3;'
goals='minimize cost = a + k; maximize b; require x + k <= 4;'
echo "$variables simulate a, b; $goals" >lab.mop
echo "$variables simulate a, b with [\"sh\", \"sim.sh\"]; $goals" >killed.mop
echo 'while read -r x k; do echo >>calls.txt; [ -e fuse ] && [ "$(wc -l <calls.txt)" -gt 70 ] && exec kill -9 $PPID; sleep 0.05; echo "$x" "$k"; done' >sim.sh

# lab: seven points were out at a time, and one was built otherwise. `open.csv` lists those that are still open.
"$moeadsl" ask lab --recipe gde3 --problem lab.mop --population 4 --evaluations 20 --count 7 >/dev/null
for ids in '7 2 3 5' '1 9 8 11 4'; do
    { echo id,a,b; for id in $ids; do echo "$id,$id,$id"; done; } >answers.csv
    "$moeadsl" tell lab answers.csv
    "$moeadsl" ask lab --count 7 >/dev/null
done
printf 'id,x,k,a,b\n12,0.5,1,0.5,1\n' >answers.csv
"$moeadsl" tell lab answers.csv --built
"$moeadsl" ask lab --count 6 >open.csv

# killed: it reuses the lab, and has points in flight in its checkpoint and after it.
touch fuse
"$moeadsl" run gde3 --problem killed.mop --population 4 --evaluations 90 --workers 3 --reuse lab --out killed || true
rm answers.csv fuse calls.txt {lab,killed}/.lock
sed -i "s|$PWD|/project|" {lab,killed}/recipe.ron

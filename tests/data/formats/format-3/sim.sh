while read -r x k; do echo >>calls.txt; [ -e fuse ] && [ "$(wc -l <calls.txt)" -gt 70 ] && exec kill -9 $PPID; sleep 0.05; echo "$x" "$k"; done

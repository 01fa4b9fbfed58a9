#!/bin/sh
# One large elimination for each field of the paper's Section 6, each checked by `pge verify`.
#
#     tools/scripts/large-runs.sh PGE FOLDER [FIELD...]
#
# The largest needs 8 GiB of memory, and 10 GiB of disk in FOLDER.
set -eu
pge=$(realpath "$1")
work=$(mktemp -d "$2/large-runs.XXXXXX")
trap 'rm -r "$work"' EXIT
shift 2
cd "$work"
threads=$("$pge" info --json | sed 's/.*"threads":\([0-9]*\).*/\1/')
outputs='--row-select rs --col-select cs --multiplier m --cleaner k --remnant r'

echo "| field | n | seconds | G/s per core | the paper's | input file, GiB | peak memory / input file | verify |"
echo '|---|---|---|---|---|---|---|---|'
while read -r field side paper; do
    case " ${*:-$field} " in *" $field "*) ;; *) continue ;; esac
    "$pge" random -q --field "$field" --rows "$side" --cols "$side" --seed 1 -o a
    # shellcheck disable=SC2086 # one word for each flag and file
    env time -o used -f '%e %M' "$pge" echelonize -q a $outputs
    # shellcheck disable=SC2086
    verdict=$("$pge" verify -q a $outputs)
    echo "$field $side $paper $threads $(wc -c <a) $(cat used) $verdict" | awk '{
        printf "| GF(%s) | %d | %.0f | %.0f | %s | %.2f | %.2f | %s |\n",
            $1, $2, $6, $2 ^ 3 / $6 / $4 / 1e9, $3, $5 / 2 ^ 30, $7 * 1024 / $5, $8 }'
    rm a rs cs m k r
done <<END
2 200000 501
3 75000 122
193 42000 4.7
11^3 24000 3.4
37^3 24000 1.3
END

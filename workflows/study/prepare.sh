#!/usr/bin/env bash
# Checks a study's settings before any job starts, and splits them by the stage that depends on them:
#   OUT/.requested/mesh.toml   the case's [specimen] and [grains]
#   OUT/.requested/test.toml   the rest of the case, with the slip past the peak that ends a run
#   OUT/.requested/scale.txt   the radius, the lists, and mldpm-scale's --past-peak if there are slips to fit at
# Each is newer than its copy in OUT/inputs/ only if the two differ. The workflows make the copies, so a dry run
# outdates nothing. Prints a PATH that finds the tools from any folder.
set -euo pipefail

if (($# != 9)); then
    echo "usage: prepare.sh OUT CASE SIZES SEEDS CONFINEMENTS RADIUS CHECKPOINT_EVERY SLIP_PAST_PEAK PAST_PEAK" >&2
    exit 2
fi
out=$1 case_file=$2 sizes=$3 seeds=$4 confinements=$5 radius=$6 checkpoint_every=$7
# The slips to fit at may be separated by commas too, as mldpm-scale takes them.
slip_past_peak=$8 past_peak=${9//,/ }
workflows=$(dirname -- "$(dirname -- "$(realpath -- "$0")")")

# refuse CAUSE CURE
refuse() {
    printf 'study: %s\n  %s\n' "$1" "$2" >&2
    exit 2
}

# After the PATH come a checkout's tools, or those installed with this script.
tool_path() {
    local folders folder path=
    IFS=: read -r -a folders <<<"$PATH"
    for folder in "${folders[@]}"; do
        [[ $folder == /* ]] || folder=$PWD/$folder
        path+=$folder:
    done
    if [[ -e $workflows/../CMakeLists.txt ]]; then
        printf '%s\n' "$path$workflows/../build/bin"
    else
        printf '%s\n' "$path$workflows/../../../bin"
    fi
}

# The keys that a case sets, in mldpm's own spelling and order, so that comments and layout change nothing.
set_keys() {
    mldpm-gen --print-case "$@" | grep -v -e '^#' -e '^$'
}

# value_of KEY TEXT prints TEXT as the tools understand it.
value_of() {
    set_keys --set "$1=$2" | sed -n "s/^${1#*.} = //p" | tr -d '"'
}

# is_longer FIRST SECOND compares two lengths as value_of prints them.
is_longer() {
    LC_ALL=C awk -v first="$1" -v second="$2" '
        function metres(text, words) { split(text, words, " "); return words[1] * unit[words[2]] }
        BEGIN {
            unit["m"] = 1; unit["cm"] = 1e-2; unit["mm"] = 1e-3; unit["um"] = 1e-6; unit["nm"] = 1e-9
            exit !(metres(first) > (1 + 1e-9) * metres(second))
        }'
}

# check_list NAME KEY LIST EXAMPLE. The entries become the names of folders, and words in commands.
check_list() {
    local entries entry value cure="Separate the entries by spaces, with none before a unit, as in \"$4\"."
    local -A seen=()
    read -r -a entries <<<"$3"
    [[ ${#entries[@]} -gt 0 && $3 != *$'\n'* ]] || refuse "$1 must be a list on one line, and not empty." "$cure"
    # The spelling comes first, since a tool would answer "0.5 mm" by asking for just that.
    for entry in "${entries[@]}"; do
        [[ $entry != [-+]* ]] || refuse "\"$entry\" cannot be one of the $1." "Give it without a sign."
        [[ $entry =~ ^\.?[0-9]([0-9A-Za-z.+-]|µ|μ)*$ ]] || refuse "\"$entry\" cannot be one of the $1." "$cure"
    done
    for entry in "${entries[@]}"; do
        value=$(value_of "$2" "$entry") || refuse "\"$entry\" cannot be one of the $1." "$cure"
        if [[ -n ${seen[$value]:-} ]]; then
            refuse "${seen[$value]} and $entry are the same, among the $1." "Leave one out."
        fi
        seen[$value]=$entry
    done
}

# request NAME TEXT
request() {
    local file=$out/.requested/$1 copy=$out/inputs/$1
    if [[ -e $copy && $(<"$copy") == "$2" ]]; then
        if [[ ! -e $file || $file -nt $copy ]] || ! cmp -s "$file" "$copy"; then
            cp -p "$copy" "$file"
        fi
    else
        printf '%s\n' "$2" >"$file"
        # The clock may be coarse, or behind that of the machine which made the copy.
        [[ $file -nt $copy ]] || touch -r "$copy" -d '+1 second' "$file"
    fi
}

PATH=$(tool_path)
for tool in mldpm-{gen,dual,run,post,scale}; do
    command -v "$tool" >/dev/null ||
        refuse "$tool is neither on the PATH nor in build/bin." "Run workflows/build.sh, or add its folder to the PATH."
done

[[ -n $out ]] || refuse "the output folder has no name." "Give one, such as results."
[[ $out == /* ]] || out=./$out
check_list sizes specimen.diameter "$sizes" "0.5mm 0.8mm"
check_list seeds specimen.seed "$seeds" "1 2 3"
check_list confinements test.effective_confinement "$confinements" "2.8MPa 9.3MPa"
length=$(value_of specimen.height "$radius" 2>/dev/null) ||
    refuse "the radius is \"$radius\"." "Give a length above 0 with its unit, such as 12.7mm."
value_of test.ramp_time "$checkpoint_every" &>/dev/null ||
    refuse "the time between checkpoints is \"$checkpoint_every\"." "Give a time with its unit, such as 5min."
if [[ -n $slip_past_peak ]]; then
    value_of test.slip_past_peak "$slip_past_peak" &>/dev/null ||
        refuse "the slip past the peak is \"$slip_past_peak\"." "Give one length above 0 with its unit, such as 15um."
fi
fitted_slips=()
if [[ -n $9 ]]; then
    check_list "slips to fit at" test.slip_past_peak "$past_peak" "5um 10um"
    read -r -a entries <<<"$past_peak"
    for entry in "${entries[@]}"; do
        fitted_slips+=("$(value_of test.slip_past_peak "$entry")")
    done
fi

keys=$(set_keys ${case_file:+-- "$case_file"}) || exit 2
if [[ -n $slip_past_peak ]]; then
    if grep -q -x -F '[[stage]]' <<<"$keys"; then
        refuse "$case_file has stages, which would replace the slip past the peak." \
            "Leave the setting out, and give one of the stages a slip_past_peak."
    fi
    keys=$(set_keys --set "test.slip_past_peak=$slip_past_peak" ${case_file:+-- "$case_file"}) || exit 2
fi
if other=$(grep -E '^(shape|kind) = ' <<<"$keys" | grep -v -F -e '"cylinder"' -e '"direct-shear"'); then
    refuse "$case_file has ${other//$'\n'/ and }, but the scaling law is for cylinders in direct shear." \
        "Change the case, or run it with the tools themselves."
fi
if [[ $keys == *$'\nheight = '* ]] && (($(wc -w <<<"$sizes") > 1)); then
    refuse "$case_file sets specimen.height, so the specimens would not be geometrically similar." \
        "Leave the key out, and the height follows the diameter."
fi
# Where the slip alone ends the runs, it is known beforehand that none gets further.
last_slip=$(sed -n 's/^slip_past_peak = "\(.*\)"$/\1/p' <<<"$keys")
if [[ -n $last_slip ]] && ! grep -q -e '^displacement = ' -e '^\[\[stage' <<<"$keys"; then
    for slip in "${fitted_slips[@]}"; do
        if is_longer "$slip" "$last_slip"; then
            refuse "the runs end $last_slip past their peaks, so they cannot be fitted at $slip." \
                "Fit at smaller slips, or run them further."
        fi
    done
fi

# sections WANTED prints the mesh's sections if WANTED is 1, else the others, less the keys that the lists
# set and those of other shapes. A stage keeps its own confinement.
sections() {
    printf '# for mldpm %s\n' "$(mldpm-run --version | awk '{ print $NF }')"
    awk -v wanted="$1" '
        /^\[/ { heading = $0 "\n"; of_mesh = /^\[(specimen|grains)\]/; of_stage = /^\[\[stage/; next }
        !of_stage && /^(diameter|seed|effective_confinement|shape|size|bore_diameter|file|unit|axis) =/ { next }
        of_mesh == wanted { print heading $0; heading = "" }
    ' <<<"$keys"
}

mkdir -p "$out/.requested" || refuse "cannot make the folder $1." "Choose another."
request mesh.toml "$(sections 1)"
request test.toml "$(sections 0)"
slip_list=$(IFS=,; printf '%s' "${fitted_slips[*]// /}")
request scale.txt "$(printf '%s\n' "$length" "$sizes" "$seeds" "$confinements" ${slip_list:+"--past-peak $slip_list"} |
    awk '{ $1 = $1; print }')"
printf '%s\n' "$PATH"

# bash completion for kinscan. Commands, methods and flags come from --help, so they cannot fall behind it.
# Where this offers nothing, bash completes file names.

# The first word of each line under a heading of the overview.
_kinscan_listed() {
    "$1" --help 2>/dev/null | sed -n "/^$2:/,/^\$/s/^  \([^ ]*\).*/\1/p"
}

# The values of a flag whose help reads "a (default), b or c".
_kinscan_choices() {
    "$1" "$2" --help 2>/dev/null | sed -n -E "/^  (-., )?$3[ ,].*\(default\)/ {
        s/^.*(  |: )//; s/ \(default\)//; s/ for .*//; s/,| or / /g; p
    }"
}

_kinscan() {
    local program=${1/#\~\//$HOME/} word=$2 flag=$3 command=${COMP_WORDS[1]} offers
    # bash splits --flag=value at the equals sign.
    [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}
    if ((COMP_CWORD == 1)); then
        offers="$(_kinscan_listed "$program" Commands) --help --version"
    elif [[ $word == -* ]]; then
        offers=$("$program" "$command" --help 2>/dev/null | sed -n -E 's/^  (-., )?(--[a-z-]+).*/\2/p')
    elif [[ $flag == --method || $flag == -m ]]; then
        offers=$(_kinscan_listed "$program" Methods)
    elif [[ $flag =~ ^-[a-z-]+$ ]]; then
        offers=$(_kinscan_choices "$program" "$command" "$flag")
    fi
    mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}

complete -o default -F _kinscan kinscan kinscan-mpi

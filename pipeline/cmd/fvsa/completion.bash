# Completion of fvsa for bash. In ~/.bashrc: eval "$(fvsa completion bash)"
_fvsa() {
	# COMP_WORDS is cut at every "=" and ":", so the line is split afresh. The
	# dot keeps an empty last word.
	local words
	read -a words <<<"${COMP_LINE:0:COMP_POINT}."
	local last=$((${#words[@]} - 1))
	words[last]=${words[last]%.}

	local IFS=$'\n'
	COMPREPLY=($("${words[0]/#\~/$HOME}" complete-line -- "${words[@]:1}" 2>/dev/null))
	if [[ ${COMPREPLY[0]-} == *= ]]; then
		compopt -o nospace 2>/dev/null # bash 3 lacks it
	fi
	return 0
}
complete -o default -o bashdefault -F _fvsa fvsa

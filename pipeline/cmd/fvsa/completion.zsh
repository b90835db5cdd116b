#compdef fvsa
# Completion of fvsa for zsh. In ~/.zshrc: eval "$(fvsa completion zsh)"
_fvsa() {
	local -a found
	found=(${(f)"$(${(Q)words[1]/#\~/$HOME} complete-line -- "${(@Q)words[2,CURRENT-1]}" "${(Q)PREFIX}" 2>/dev/null)"})
	compset -P 1 '--*='
	if ((!$#found)); then
		compset -P '*=' # as in --set initial.file=
		_files
	elif [[ $found[1] == *= ]]; then
		compadd -S '' -a found
	else
		compadd -a found
	fi
}

if [[ $funcstack[1] == _fvsa ]]; then # saved as _fvsa in a folder of fpath
	_fvsa "$@"
else
	(($+functions[compdef])) || { autoload -Uz compinit && compinit; }
	compdef _fvsa fvsa
fi

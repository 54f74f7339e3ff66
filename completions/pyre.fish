# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_pyre_global_optspecs
    string join \n h/help V/version
end

function __fish_pyre_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_pyre_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_pyre_using_subcommand
    set -l cmd (__fish_pyre_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c pyre -n "__fish_pyre_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_needs_command" -s V -l version -d 'Print version'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "search" -d 'Print each line that has a match'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "match" -d 'Print each line that matches at its start'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "fullmatch" -d 'Print each line that matches from end to end'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "findall" -d 'Print each match, or its groups joined by tabs'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "finditer" -d 'Print each match with its span'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "split" -d 'Cut each line into fields, joined by tabs'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "sub" -d 'Replace each match'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "redact" -d 'Hide secrets in a log'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "sections" -d 'List the steps of a CI log, with the time that each took'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "escape" -d 'Escape text so that a pattern matches it literally'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "explain" -d 'Say what a pattern means, or why it does not match a text'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "completions" -d 'Print a shell\'s completion script'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "man" -d 'Print the manual page'
complete -c pyre -n "__fish_pyre_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand search" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand search" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand search" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand search" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l pos -d 'Start matching at this character of each subject' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l endpos -d 'Treat each subject as ending at this character' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l group -d 'Print this group, by number or name; repeatable' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l format -d 'Print a template, with \\1 and \\g<name>' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l csv -d 'Print the groups as CSV, with a header' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand search" -l color -d 'When to use colour; `auto` means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c pyre -n "__fish_pyre_using_subcommand search" -l max-columns -d 'Show about N characters of a longer line, around its first match; 0 is no limit' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s m -l max-count -d 'Stop reading a file after NUM selected subjects' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s A -l after-context -d 'Print NUM lines after each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s B -l before-context -d 'Print NUM lines before each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s C -l context -d 'Print NUM lines around each match; also -NUM' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l group-separator -d 'Print TEXT, not --, between groups of context' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand search" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand search" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand search" -l best -d 'Print one line, for the first pattern that occurs'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s o -l only-matching -d 'Print the matched text only'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l groups -d 'Print all groups, joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l spans -d 'Print START-END:TEXT, in characters from the start of the subject'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l json -d 'Print each match as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l tally -d 'Count equal rows; most frequent first'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l sum -d 'Add up the last cell of each row, for each value of the other cells; largest first'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s c -l count -d 'Count matching lines; in findall, matches'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l column -d 'Add the 1-based column of the match, in characters'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l vimgrep -d 'Print PATH:LINE:COLUMN:TEXT for each match, with the column in bytes'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s v -l invert-match -d 'Select the lines that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s n -l line-number -d 'Add the line number'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s b -l byte-offset -d 'Add the byte offset'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s H -l with-filename -d 'Add the file name, even for one file'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s h -l no-filename -d 'Leave out file names; without a pattern, print a summary of the options'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s l -l files-with-matches -d 'Print only the names of files that match'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s L -l files-without-match -d 'Print only the names of files that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s q -l quiet -d 'Print nothing, and stop at the first match'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l no-group-separator -d 'Print nothing between groups of context'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s Z -l null -d 'End each file name with NUL'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand search" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand search" -l help -d 'Print every option, with examples'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand match" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand match" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand match" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand match" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l pos -d 'Start matching at this character of each subject' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l endpos -d 'Treat each subject as ending at this character' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l group -d 'Print this group, by number or name; repeatable' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l format -d 'Print a template, with \\1 and \\g<name>' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l csv -d 'Print the groups as CSV, with a header' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand match" -l color -d 'When to use colour; `auto` means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c pyre -n "__fish_pyre_using_subcommand match" -l max-columns -d 'Show about N characters of a longer line, around its first match; 0 is no limit' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s m -l max-count -d 'Stop reading a file after NUM selected subjects' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s A -l after-context -d 'Print NUM lines after each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s B -l before-context -d 'Print NUM lines before each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s C -l context -d 'Print NUM lines around each match; also -NUM' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l group-separator -d 'Print TEXT, not --, between groups of context' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand match" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand match" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand match" -l best -d 'Print one line, for the first pattern that occurs'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s o -l only-matching -d 'Print the matched text only'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l groups -d 'Print all groups, joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l spans -d 'Print START-END:TEXT, in characters from the start of the subject'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l json -d 'Print each match as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l tally -d 'Count equal rows; most frequent first'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l sum -d 'Add up the last cell of each row, for each value of the other cells; largest first'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s c -l count -d 'Count matching lines; in findall, matches'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l column -d 'Add the 1-based column of the match, in characters'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l vimgrep -d 'Print PATH:LINE:COLUMN:TEXT for each match, with the column in bytes'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s v -l invert-match -d 'Select the lines that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s n -l line-number -d 'Add the line number'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s b -l byte-offset -d 'Add the byte offset'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s H -l with-filename -d 'Add the file name, even for one file'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s h -l no-filename -d 'Leave out file names; without a pattern, print a summary of the options'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s l -l files-with-matches -d 'Print only the names of files that match'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s L -l files-without-match -d 'Print only the names of files that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s q -l quiet -d 'Print nothing, and stop at the first match'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l no-group-separator -d 'Print nothing between groups of context'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s Z -l null -d 'End each file name with NUL'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand match" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand match" -l help -d 'Print every option, with examples'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l pos -d 'Start matching at this character of each subject' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l endpos -d 'Treat each subject as ending at this character' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l group -d 'Print this group, by number or name; repeatable' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l format -d 'Print a template, with \\1 and \\g<name>' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l csv -d 'Print the groups as CSV, with a header' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l color -d 'When to use colour; `auto` means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l max-columns -d 'Show about N characters of a longer line, around its first match; 0 is no limit' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s m -l max-count -d 'Stop reading a file after NUM selected subjects' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s A -l after-context -d 'Print NUM lines after each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s B -l before-context -d 'Print NUM lines before each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s C -l context -d 'Print NUM lines around each match; also -NUM' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l group-separator -d 'Print TEXT, not --, between groups of context' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l best -d 'Print one line, for the first pattern that occurs'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s o -l only-matching -d 'Print the matched text only'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l groups -d 'Print all groups, joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l spans -d 'Print START-END:TEXT, in characters from the start of the subject'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l json -d 'Print each match as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l tally -d 'Count equal rows; most frequent first'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l sum -d 'Add up the last cell of each row, for each value of the other cells; largest first'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s c -l count -d 'Count matching lines; in findall, matches'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l column -d 'Add the 1-based column of the match, in characters'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l vimgrep -d 'Print PATH:LINE:COLUMN:TEXT for each match, with the column in bytes'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s v -l invert-match -d 'Select the lines that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s n -l line-number -d 'Add the line number'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s b -l byte-offset -d 'Add the byte offset'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s H -l with-filename -d 'Add the file name, even for one file'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s h -l no-filename -d 'Leave out file names; without a pattern, print a summary of the options'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s l -l files-with-matches -d 'Print only the names of files that match'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s L -l files-without-match -d 'Print only the names of files that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s q -l quiet -d 'Print nothing, and stop at the first match'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l no-group-separator -d 'Print nothing between groups of context'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s Z -l null -d 'End each file name with NUL'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand fullmatch" -l help -d 'Print every option, with examples'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l pos -d 'Start matching at this character of each subject' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l endpos -d 'Treat each subject as ending at this character' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l group -d 'Print this group, by number or name; repeatable' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l format -d 'Print a template, with \\1 and \\g<name>' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l csv -d 'Print the groups as CSV, with a header' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l color -d 'When to use colour; `auto` means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l max-columns -d 'Show about N characters of a longer line, around its first match; 0 is no limit' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s m -l max-count -d 'Stop reading a file after NUM selected subjects' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s A -l after-context -d 'Print NUM lines after each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s B -l before-context -d 'Print NUM lines before each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s C -l context -d 'Print NUM lines around each match; also -NUM' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l group-separator -d 'Print TEXT, not --, between groups of context' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l best -d 'Print one line, for the first pattern that occurs'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s o -l only-matching -d 'Print the matched text only'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l groups -d 'Print all groups, joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l spans -d 'Print START-END:TEXT, in characters from the start of the subject'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l json -d 'Print each match as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l tally -d 'Count equal rows; most frequent first'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l sum -d 'Add up the last cell of each row, for each value of the other cells; largest first'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s c -l count -d 'Count matching lines; in findall, matches'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l column -d 'Add the 1-based column of the match, in characters'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l vimgrep -d 'Print PATH:LINE:COLUMN:TEXT for each match, with the column in bytes'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s v -l invert-match -d 'Select the lines that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s n -l line-number -d 'Add the line number'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s b -l byte-offset -d 'Add the byte offset'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s H -l with-filename -d 'Add the file name, even for one file'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s h -l no-filename -d 'Leave out file names; without a pattern, print a summary of the options'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s l -l files-with-matches -d 'Print only the names of files that match'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s L -l files-without-match -d 'Print only the names of files that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s q -l quiet -d 'Print nothing, and stop at the first match'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l no-group-separator -d 'Print nothing between groups of context'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s Z -l null -d 'End each file name with NUL'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand findall" -l help -d 'Print every option, with examples'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l pos -d 'Start matching at this character of each subject' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l endpos -d 'Treat each subject as ending at this character' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l group -d 'Print this group, by number or name; repeatable' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l format -d 'Print a template, with \\1 and \\g<name>' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l csv -d 'Print the groups as CSV, with a header' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l color -d 'When to use colour; `auto` means on a terminal, unless NO_COLOR is set' -r -f -a "auto\t''
always\t''
never\t''"
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l max-columns -d 'Show about N characters of a longer line, around its first match; 0 is no limit' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s m -l max-count -d 'Stop reading a file after NUM selected subjects' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s A -l after-context -d 'Print NUM lines after each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s B -l before-context -d 'Print NUM lines before each selected one' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s C -l context -d 'Print NUM lines around each match; also -NUM' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l group-separator -d 'Print TEXT, not --, between groups of context' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l best -d 'Print one line, for the first pattern that occurs'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s o -l only-matching -d 'Print the matched text only'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l groups -d 'Print all groups, joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l spans -d 'Print START-END:TEXT, in characters from the start of the subject'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l json -d 'Print each match as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l tally -d 'Count equal rows; most frequent first'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l sum -d 'Add up the last cell of each row, for each value of the other cells; largest first'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s c -l count -d 'Count matching lines; in findall, matches'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l column -d 'Add the 1-based column of the match, in characters'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l vimgrep -d 'Print PATH:LINE:COLUMN:TEXT for each match, with the column in bytes'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s v -l invert-match -d 'Select the lines that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s n -l line-number -d 'Add the line number'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s b -l byte-offset -d 'Add the byte offset'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s H -l with-filename -d 'Add the file name, even for one file'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s h -l no-filename -d 'Leave out file names; without a pattern, print a summary of the options'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s l -l files-with-matches -d 'Print only the names of files that match'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s L -l files-without-match -d 'Print only the names of files that do not match'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s q -l quiet -d 'Print nothing, and stop at the first match'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l no-group-separator -d 'Print nothing between groups of context'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s Z -l null -d 'End each file name with NUL'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand finditer" -l help -d 'Print every option, with examples'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l maxsplit -d 'Split each line at most N times; 0 is no limit' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l fields -d 'Print these fields: 1,3-5 or 2- or -1, the last' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l join -d 'Put TEXT between fields, not a tab' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l csv -d 'Print the fields as CSV' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand split" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand split" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand split" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand split" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand split" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand split" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand split" -l json -d 'Print each line\'s fields as JSON'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l exit-status -d 'Exit with 1 if nothing matched'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand split" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand split" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s e -l regexp -d 'A pair; repeatable, and they apply in order' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l count -d 'Replace at most N matches in each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l where -d 'Replace only where PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l group -d 'Replace only the text of this group, by number or name' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l backup -d 'Keep each old file, under its name and SUFFIX' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l record-start -d 'Match in log entries of several lines, each starting with PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l show -d 'Add any of job,section,time to each row' -r -f -a "job\t''
section\t''
time\t''
text\t''"
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l from -d 'Only from each line in which PATTERN is found, as in sed\'s /FROM/,/UNTIL/' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l until -d 'Only up to and including the next line in which PATTERN is found' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l exec -d 'Run REPL as a shell command for each match'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l json -d 'Print each subject\'s new text and count as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l in-place -d 'Edit the files'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l diff -d 'Print the edit as a patch, and change nothing'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l stats -d 'Count the replacements on standard error'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l exit-status -d 'Exit with 1 if nothing matched'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s W -l whole -d 'Match across lines, in each whole input'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s z -l null-data -d 'Match in records that end in NUL, and end each row in NUL'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l ci -d 'Read a CI log as the service\'s page shows it'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l render -d 'Match what a terminal leaves on each line, after colours, CRs, erasures and backspaces'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l strip-ansi -d 'Remove colours and other terminal escapes before matching'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l no-script -d 'Leave out the script that GitHub echoes before each step runs'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l show-section -d 'The same as --show section'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l forbid -d 'Fail if something matches: swap status 0 and 1'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l strict -d 'Exit with 2 if "no match" is in doubt'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand sub" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l env -d 'Hide the value of this environment variable' -r -f
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l values -d 'Hide each line of FILE, taken as plain text' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand redact" -s e -l regexp -d 'Hide each match, or its group named `secret`' -r
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l rules -d 'Hide what the rules in FILE match, such as gitleaks\'' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l with -d 'Put TEXT in place of each secret' -r
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l step-limit -d 'The work allowed on undecided text, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand redact" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand redact" -s i -l ignore-case -d 'Ignore case, in values too'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -s P -l perl-regexp -d 'Read the patterns as PCRE'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l in-place -d 'Edit the files'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l stats -d 'Count the replacements on standard error'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l exit-status -d 'Exit with 1 if no secret was found'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -l debug -d 'At the end, tell on standard error how many patterns there were, and nothing of their text'
complete -c pyre -n "__fish_pyre_using_subcommand redact" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l csv -d 'Print CSV, with a header' -r -f -a "safe\t'Put a \' before a cell that a spreadsheet would run'
exact\t'Leave every cell as it is'"
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l strip-prefix -d 'Remove what PATTERN matches at the start of each line' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l job -d 'Only the jobs whose name has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l section -d 'Only the sections whose title has PATTERN' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l section-start -d 'Start a section where PATTERN starts a line' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l max-subject-size -d 'Refuse a subject longer than SIZE, such as 64M or 4G [default: 1G]' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l encoding -d 'Read this encoding, by its Python or WHATWG name: cp1252, latin-1, gbk, utf-16' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s j -l threads -d 'Use N threads; 0, the default, is one for each core' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l label -d 'Call standard input NAME' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s g -l glob -d 'Only files that match GLOB; !GLOB skips them' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l include -d 'Read only files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l exclude -d 'Skip files whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l exclude-dir -d 'Skip directories whose name matches GLOB' -r
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l binary-files -d 'grep\'s long form of -a (`text`) and -I (`without-match`)' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l json -d 'Print each row as a line of JSON'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s H -l with-filename -d 'Add the file name, even for one file'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s h -l no-filename -d 'Leave out file names; without a path, print this summary'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s i -l ignore-case -d 'Let --job and --section ignore case'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l help -d 'Print every option, with examples'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l raw -d 'Guess nothing: no decompression, no byte-order mark, and only LF ends a line'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s s -l no-messages -d 'Do not report files that cannot be read, nor warn about the input'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l line-buffered -d 'Accepted for grep\'s sake; output is always flushed before a wait for input'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s r -l recursive -d 'Walk as grep does: hidden and ignored files too, and . if no path is given'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s R -l dereference-recursive -d 'The same as -r with --follow'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l follow -d 'Follow symbolic links in a walk'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l archives -d 'Take each zip or tar archive for a directory, in a walk too'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l hidden -d 'Walk hidden files and directories too'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -l no-ignore -d 'Walk what git ignores too'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s a -l text -d 'Treat binary files as text: walk them, and print their lines on a terminal'
complete -c pyre -n "__fish_pyre_using_subcommand sections" -s I -d 'Skip binary files, even those that are named'
complete -c pyre -n "__fish_pyre_using_subcommand escape" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand escape" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand escape" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand escape" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l against -d 'Show how it matches TEXT, or where it gets stuck' -r
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s e -l regexp -d 'A pattern; repeatable, and any may match' -r
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s f -l file -d 'Read patterns from FILE, one a line; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l pattern-file -d 'Read all of FILE, less a final line end, as one pattern' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l rules -d 'Named patterns, from a TOML file; repeatable' -r -F
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l syntax -d 'The pattern\'s dialect' -r -f -a "python\t''
pcre\t''
python3.8\t''
python3.5\t''
python2.7\t''"
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l step-limit -d 'The work allowed on one subject, for a pattern outside the linear-time promise' -r
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s i -l ignore-case -d 'Ignore case, as re.I does'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s M -l multiline -d 're.M: ^ and $ also match at each line end inside a subject'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s S -l dotall -d 're.S: . also matches a line end'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s X -l verbose -d 're.X: white space and # comments in the pattern are ignored'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l ascii -d 're.A: \\w, \\d, \\s, \\b and case know only ASCII'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l locale -d 're.L: \\w, \\b and case follow the environment\'s 8-bit locale; needs --bytes'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s F -l fixed-strings -d 'Take the pattern as plain text'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l longest -d 'With -F, the longest text wins where several match at one place, not the first'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l bytes -d 'A bytes pattern, on undecoded input; spans count bytes'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s P -l perl-regexp -d 'Read the pattern as PCRE: --syntax pcre'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s E -l extended-regexp -d 'Accepted for grep\'s sake; changes nothing'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -l debug -d 'At the end, tell on standard error which matchers were chosen and why, and what each did'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s w -l word-regexp -d 'Match whole words only'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s x -l line-regexp -d 'Match whole lines only'
complete -c pyre -n "__fish_pyre_using_subcommand explain" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand completions" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand man" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "search" -d 'Print each line that has a match'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "match" -d 'Print each line that matches at its start'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "fullmatch" -d 'Print each line that matches from end to end'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "findall" -d 'Print each match, or its groups joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "finditer" -d 'Print each match with its span'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "split" -d 'Cut each line into fields, joined by tabs'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "sub" -d 'Replace each match'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "redact" -d 'Hide secrets in a log'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "sections" -d 'List the steps of a CI log, with the time that each took'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "escape" -d 'Escape text so that a pattern matches it literally'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "explain" -d 'Say what a pattern means, or why it does not match a text'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "completions" -d 'Print a shell\'s completion script'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "man" -d 'Print the manual page'
complete -c pyre -n "__fish_pyre_using_subcommand help; and not __fish_seen_subcommand_from search match fullmatch findall finditer split sub redact sections escape explain completions man help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'

# What the tests share that start processes and send signals. It needs the package IO.

ReadPackage("pge", "tst/helpers.g");

T.gapFlags := ["-q", "-A", "-r", "-l", JoinStringsWithSeparator(GAPInfo.RootPaths, ";")];

# What a command prints when `lines` are typed into it.
T.Output := function(command, lines)
    local output;
    output := "";
    Process(DirectoryCurrent(), Filename(DirectoriesSystemPrograms(), "sh"),
            InputTextString(JoinStringsWithSeparator(Concatenation(lines, [""]), "\n")),
            OutputTextString(output, true), Concatenation(["-c", "exec \"$0\" \"$@\" 2>&1"], command));
    return output;
end;

T.OtherGap := {flags, lines} -> T.Output(Concatenation([GAPInfo.SystemCommandLine[1]], T.gapFlags, flags), lines);

# A reporter that sends SIGINT the first time. No statement of GAP follows, so the signal is still pending
# when the library goes on.
T.Interrupter := function()
    T.reports := 0;
    return function(percentage)
        T.reports := T.reports + 1;
        return T.reports = 1 and IO_kill(IO_getpid(), IO.SIGINT);
    end;
end;

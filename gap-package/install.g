# Links this folder into the user's GAP folder. `make install` runs it.

CallFuncList(function()
    local folder, link, run;
    run := function(command, arguments...)
        return Process(DirectoryCurrent(), Filename(DirectoriesSystemPrograms(), command),
                       InputTextNone(), OutputTextUser(), arguments) = 0;
    end;
    SetPrintFormattingStatus("*stdout*", false);
    folder := Concatenation(GAPInfo.UserGapRoot, "/pkg");
    link := Concatenation(folder, "/pge");
    if IsExistingFile(link) and not run("test", "-L", link) then
        PrintTo("*errout*", link, " exists and is not a link.\nMove it away, and try again.\n");
        QuitGap(1);
    fi;
    if not (run("mkdir", "-p", folder) and run("sh", "-c", "ln -sfn \"$(pwd -P)\" \"$0\"", link)) then
        QuitGap(1);
    fi;
    Print("Made the link ", link, ". LoadPackage(\"pge\") now works; delete the link to undo that.\n");
    QuitGap(0);
end, []);

# Runs GAP's own tests of matrices, polynomials and the MeatAxe from the folder in the variable PGE_GAP_TESTS,
# and prints where they differ from what they expect. With PGE_ACCELERATE=1 all arithmetic goes through pge, and with
# PGE_ACCELERATE=meataxe all modules do. `make check-library` compares the outputs,
# since some of those tests need packages that may be missing.

LoadPackage("pge", false);
ReadPackage("pge", "tst/helpers.g");
ReadPackage("pge", "tst/modules.g");

CallFuncList(function()
    local folder, topics, files, run;
    folder := Concatenation(GAPInfo.SystemEnvironment.PGE_GAP_TESTS, "/testinstall/");
    topics := ["mat", "Mat", "meat", "grpreps", "vec", "vspc", "poly", "ratfun"];
    files := Concatenation(List(["", "MatrixObj/"], part -> List(Set(DirectoryContents(Concatenation(folder, part))),
                                                                 name -> Concatenation(part, name))));
    files := Filtered(files, name -> EndsWith(name, ".tst") and not StartsWith(name, "format")
                                     and ForAny(topics, topic -> PositionSublist(name, topic) <> fail));
    run := function()
        local name;
        for name in files do
            Print(name, ": ", Test(Concatenation(folder, name), rec(compareFunction := "uptowhitespace",
                                                                    showProgress := false)), "\n");
        od;
        return true;
    end;
    if not IsBound(GAPInfo.SystemEnvironment.PGE_ACCELERATE) then
        run();
    elif GAPInfo.SystemEnvironment.PGE_ACCELERATE = "meataxe" then
        T.AlwaysNative(run);
    else
        T.AlwaysAccelerated(run);
    fi;
    PrintTo("*errout*", Length(files), " files, ", _PGE_COUNTS().started, " calls of pge\n");
end, []);
QuitGap(0);

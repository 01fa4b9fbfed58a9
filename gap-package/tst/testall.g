# Runs the tests that this GAP can, and names the others.

if LoadPackage("pge", false) = fail then
    Error("the package pge does not load");
fi;
CallFuncList(function()
    local needs, left, name;
    needs := rec(hpc := IsHPCGAP, process := not IsHPCGAP and LoadPackage("io", false) <> fail);
    needs.gauss := LoadPackage("gauss", false) <> fail;
    needs.embedded := needs.process and Filename(DirectoriesPackagePrograms("pge"), "host") <> fail;
    left := Filtered(Set(RecNames(needs)), name -> not needs.(name));
    for name in left do
        Print("Left out: ", name, ".tst, which needs ",
              rec(gauss := "the package Gauss", hpc := "HPC-GAP",
                  process := "ordinary GAP with the package IO",
                  embedded := "ordinary GAP with libgap and the package IO").(name), ".\n");
    od;
    TestDirectory(DirectoriesPackageLibrary("pge", "tst"),
                  rec(exitGAP := true, exclude := List(left, name -> Concatenation(name, ".tst"))));
end, []);
ForceQuitGap(1);
